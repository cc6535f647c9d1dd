import assert from "node:assert/strict";
import { Draft } from "../../../tools/studio/page/animator/draft.ts";
import * as edits from "../../../tools/studio/page/animator/edits.ts";
import { likelyJoints } from "../../../tools/studio/page/animator/first-file.ts";
import type { ClipModel } from "../../../tools/studio/page/animator/model.ts";
import { warningsOf } from "../../../tools/studio/page/animator/warnings.ts";

const clipOf = (keys: string, more = {}): ClipModel => ({
  lengthTicks: 1000,
  loop: true,
  keys: { hip: JSON.parse(keys) },
  ...more,
});

describe("the editor's edits", () => {
  it("shift a loop's curve round, and keep its shape", () => {
    for (const keys of ["[[0,0],[300,40],[1000,0]]", "[[100,-5],[900,30]]"]) {
      for (const ticks of [125, -250, 1700]) {
        const [before, after] = [clipOf(keys, { smooth: true }), clipOf(keys, { smooth: true })];
        edits.shift(after, "hip", ticks);
        for (let time = 0; time < 1000; time += 37) {
          const gap =
            edits.angleAt(after, "hip", time + ticks) - edits.angleAt(before, "hip", time);
          assert.ok(Math.abs(gap) < 1e-9, `${keys} by ${ticks} at ${time}`);
        }
      }
    }
  });

  it("leave keyframes in order, within the clip", () => {
    for (const [edit, expected, more] of [
      [(clip) => edits.mirror(clip, "hip"), "[[0,-10],[400,-50]]"],
      [(clip) => edits.flip(clip, "hip"), "[[0,50],[400,10]]"],
      [(clip) => edits.shift(clip, "hip", 900), "[[600,10],[1000,50]]", { loop: false }],
      [(clip) => edits.resize(clip, 500), "[[0,10],[200,50]]"],
      [(clip) => edits.setKey(clip, "hip", 1000, 7), "[[0,7],[400,50]]"],
      [(clip) => edits.setKey(clip, "hip", 200, 7), "[[0,10],[200,7],[400,50]]"],
      [(clip) => edits.moveKey(clip, "hip", 0, [700, 1]), "[[399,1],[400,50]]"],
      [(clip) => edits.moveKey(clip, "hip", 1, [5000, 1]), "[[0,10],[999,1]]"],
      [(clip) => edits.removeKey(clip, "hip", 400), "[[0,10]]"],
    ] as const) {
      const clip = clipOf("[[0,10],[400,50]]", more);
      edit(clip);
      assert.equal(JSON.stringify(clip.keys.hip), expected);
    }
  });

  it("warn of a move that is too fast, also round the loop's end, and of an angle out of reach", () => {
    const found = (clip, trim = 0) =>
      warningsOf(clip, "hip", trim, { min: -90, max: 90, maxSpeed: 100 }).map(
        ({ fromTick, toTick }) => `${fromTick}-${toTick}`,
      );
    assert.deepEqual(found(clipOf("[[0,0],[500,50]]")), []);
    assert.deepEqual(found(clipOf("[[0,0],[500,50]]", { smooth: true })), ["0-500", "500-1000"]);
    assert.deepEqual(found(clipOf("[[100,0],[900,50]]")), ["900-1100"]);
    assert.deepEqual(found(clipOf("[[100,0],[900,50]]", { loop: false })), []);
    assert.deepEqual(found(clipOf("[[0,88]]"), 3), ["0-0"]);
  });

  it("are undone a gesture at a time", () => {
    const draft = new Draft({ version: 1, trims: { hip: 0 }, clips: {} }, "a");
    for (const trim of [1, 2, 3]) {
      draft.change(({ trims }) => (trims.hip = trim), "drag");
      if (trim === 2) draft.endGesture();
    }
    const steps = (["undo", "undo", "undo", "redo"] as const).map(
      (step) => (draft[step](), [draft.animation.trims.hip, draft.isSaved]),
    );
    assert.deepEqual(steps, [
      [2, false],
      [0, true],
      [0, true],
      [2, false],
    ]);
  });
});

describe("the editor's first file", () => {
  const joints = (angles: string[], kind?: string): string[] =>
    likelyJoints({
      samples: [
        ...angles.map((name) => ({ group: "angle", name })),
        { group: "duty", name: "base: left" },
      ],
      devices: [{ kind }],
    } as never);

  it("offers all that has an angle but wheels, by the shortest names that differ", () => {
    assert.deepEqual(joints(["base: left", "arm: upper arm"]), ["left", "upperArm"]);
    assert.deepEqual(joints(["base: left", "arm: claw", "arm: claw"], "chassis"), ["claw"]);
    assert.deepEqual(joints(["head: hip", "tail: hip"]), ["headHip", "tailHip"]);
  });
});

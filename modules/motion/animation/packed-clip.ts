// A keyframe takes four blocks as a list, and about half of one in a table.
import { checkPositive } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import type { Keyframe } from "../curves/keyframes.ts";
import type { Clip } from "./animation.ts";
import type { FlatKeys, Timing } from "./key-span.ts";

/** A clip for the joints of one hub. */
export interface PackedClip extends Timing {
  /** @internal After how many ticks it begins again; NaN if it does not loop. */
  readonly repeatTicks: number;
  /** @internal Where each joint's keyframes begin, and where the last one's end; then the keyframes. */
  readonly table: Float32Array;
}

/** Checks what `clip` has for `joints`, and packs it. */
export function packClip(name: string, clip: Clip, joints: string[]): PackedClip {
  const lengthTicks = checkPositive(`Animator: lengthTicks of ${name}`, clip?.lengthTicks);
  if (!clip.keys) throw robotError("argument", `Animator: ${name} needs keys.`);
  let end = joints.length + 1;
  // The firmware turns lists into text, and that into one flat list, far quicker than a loop could.
  let places = "[" + end;
  let numbers = "";
  for (let joint = 0; joints[joint]; joint++) {
    const keys: readonly Keyframe[] | undefined = clip.keys[joints[joint]];
    let last = 0;
    if (keys && keys[1]) {
      while (keys[last + 1] && keys[last][0] < keys[last + 1][0]) last++;
      if (keys[last + 1] || keys[0][0] < 0 || keys[last][0] > lengthTicks) {
        const rule = "must rise, from 0 to lengthTicks.";
        throw robotError("argument", `Animator: the times of ${joints[joint]} in ${name} ${rule}`);
      }
    }
    end += 2 * last + 2;
    places += "," + end;
    numbers += keys && keys[0] ? "," + keys : ",0,0";
  }
  const table = tableOf(places + numbers + "]");
  if (table?.length !== end) {
    throw robotError("argument", `Animator: each keyframe in ${name} must be [time, angle].`);
  }
  const repeatTicks = clip.loop ? lengthTicks : NaN;
  return { lengthTicks, repeatTicks, loop: clip.loop, smooth: clip.smooth, table };
}

function tableOf(text: string): Float32Array | undefined {
  try {
    return new Float32Array(JSON.parse(text) as number[]);
  } catch {
    return undefined;
  }
}

/** The keyframes of one joint. They are not copied. */
export function keysOf(clip: PackedClip, joint: number): FlatKeys {
  const table = clip.table;
  return new Float32Array(table.buffer, 4 * table[joint], table[joint + 1] - table[joint]);
}

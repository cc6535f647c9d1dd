import assert from "node:assert/strict";
import { simulate } from "../../tools/sim/index.ts";
import { assertClose } from "../support/vectors.ts";

/* eslint-disable @typescript-eslint/no-explicit-any -- each device has its own kind of model */

async function start(example) {
  const sim = await simulate("examples/" + example);
  const models: any = Object.fromEntries(sim.devices.map(({ name, model }) => [name, model]));
  return { sim, ...models, runTo: (ms) => (sim.run(ms - sim.now), models.chassis.pose) };
}

describe("examples/balancer", () => {
  it("stands, takes a push, drives by remote, and stops its motors when it is knocked over", async () => {
    const { sim, chassis, left, right, runTo } = await start("balancer");
    const [before, pushed, off, on, turned] = [6000, 9000, 11000, 12000, 14000].map(runTo);
    chassis.push(40, 100);
    sim.run(800);
    sim.close();
    assert.deepEqual(sim.hubs[0].log, ["let it lie still", "stand it up", "balancing", "fallen"]);
    assertClose(pushed, before, 200);
    assertClose(Math.hypot(on.x - off.x, on.y - off.y), 300, 60);
    assert.ok(turned.heading - on.heading > 60, `it turned to ${turned.heading}`);
    assert.deepEqual([left.duty, right.duty], [0, 0]);
  });
});

describe("examples/maze", () => {
  it("gets out without touching a wall, and stops on the red floor", async () => {
    const { sim, chassis, maze, runTo } = await start("maze");
    sim.every(50, () => chassis.touching && sim.fault("it has touched a wall"));
    sim.runUntil(() => sim.hubs[0].log.length > 0, 62_000);
    const { x, y } = runTo(sim.now + 500);
    sim.close();
    assert.deepEqual([sim.hubs[0].log, sim.faults], [["out of the maze"], []]);
    assertClose([x, y], [maze.patches[0].x, maze.patches[0].y], 60);
  });
});

describe("examples/rover", () => {
  it("drives by remote, hoots, follows a tag, and stops without its remote", async () => {
    const { sim, horn, room, strip, runTo } = await start("rover");
    const [off, on] = [2000, 2500].map(runTo);
    assertClose(2 * (on.x - off.x), 200, 15);
    runTo(3000);
    assertClose(horn.frequency, 440, 5);
    const [early, late] = [9000, 13000].map(runTo);
    const [tag] = room.objects;
    assertClose(late.heading, (Math.atan2(tag.y - late.y, tag.x - late.x) * 180) / Math.PI, 5);
    assert.ok(late.x - early.x > 300, "it follows");
    assert.deepEqual([horn.frequency, strip.snapshot().colors[1]], [0, "#ffffff"]);
    const [lost, stopped] = [15200, 16000].map(runTo);
    assert.ok(lost.x < late.x - 80, "it backs away");
    assertClose(stopped, lost, 0.1);
    sim.close();
    assert.deepEqual(sim.hubs[0].log, ["following the tag", "under manual control"]);
  });
});

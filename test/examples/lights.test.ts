import assert from "node:assert/strict";
import { join } from "node:path";
import { simulate, type NeoPixelStripModel, type Simulation } from "../../tools/sim/index.ts";

const example = (name: string) => join(import.meta.dirname, "../../examples", name);

describe("the light examples", () => {
  let sim: Simulation;
  afterEach(() => sim?.close());
  const leds = () => sim.devices[0].model as NeoPixelStripModel;

  it("car-lights follows its remote, and warns without it", async () => {
    sim = await simulate(example("car-lights"));
    sim.run(8000);
    assert.ok(sim.ok, sim.hub("car").faults.join());
    /** The colours that an LED showed in the 700 ms before a time. */
    const seen = (led: number, untilMs: number) => {
      const { frames } = leds();
      const within = frames.filter(({ timeMs }) => timeMs < untilMs && timeMs > untilMs - 700);
      return [...new Set(within.map(({ colors }) => colors[led]))].sort((a, b) => a - b);
    };
    const [head, left, right, rear] = [7, 6, 11, 13];
    const lights = (untilMs: number) => [head, left, right, rear].map((led) => seen(led, untilMs));
    // At the example's brightness of 40 %.
    const [white, red, darkRed, blue] = [0x666666, 0x660000, 0x1b0000, 0x000066];
    const blinking = [0, 0x652901];
    assert.deepEqual(seen(head, 1000), [0]);
    assert.deepEqual(lights(3000), [[white], blinking, [0], [darkRed]]);
    assert.deepEqual(lights(4000), [[white], [0], blinking, [white]]);
    assert.deepEqual(lights(5400), [[white], [0], [0], [darkRed]]);
    assert.deepEqual([...seen(0, 4900), ...seen(5, 5400)], [0, red, 0, blue]);
    const scanned = new Set([6400, 7100, 7800].flatMap((untilMs) => seen(0, untilMs)));
    assert.ok([0, 0x520000, red].every((color) => scanned.has(color)));
    assert.deepEqual(lights(8000), [[white], blinking, blinking, [red]]);
  });

  it("matrix shows its three scenes", async () => {
    sim = await simulate(example("matrix"));
    const picture = () => leds().draw(false).replaceAll(" ", "").split("\n");
    sim.run(700);
    assert.deepEqual(picture().slice(0, 3), ["........", ".y.yy...", ".y...y.."]);
    sim.run(2600);
    sim.runUntil(() => picture()[2] === ".rrrrr..", 1000);
    assert.deepEqual(picture().slice(1, 6), [
      "..r.r...",
      ".rrrrr..",
      ".rrrrr..",
      "..rrr...",
      "...r....",
    ]);
    sim.run(8300 - sim.now);
    assert.ok(leds().frames.some(({ colors }) => colors.includes(0x003300)));
    assert.deepEqual([sim.ok, sim.hub("matrix").log], [true, ["countdown", "heartbeat", "typing"]]);
  });
});

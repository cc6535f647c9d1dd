import assert from "node:assert/strict";
import { simulate } from "../../tools/sim/index.ts";
import { assertClose } from "../support/vectors.ts";

describe("examples/off-roader", () => {
  it("drives and steers by its remote, and stops within half a second of losing it", async () => {
    const sim = await simulate("examples/off-roader");
    function truckAt(ms) {
      sim.run(ms - sim.now);
      const { front, rear, steering, strip } = Object.fromEntries(
        sim.snapshot().map(({ name, state }) => [name, state]),
      );
      return [front.duty, rear.duty, steering.angle, strip];
    }
    const seen = [1900, 2400, 3500, 4900, 5500, 7500].map(truckAt);
    sim.close();
    assertClose(
      seen.map((each) => each.slice(0, 2)),
      [0, -100, -100, -100, 0, -100].map((duty) => [duty, duty]),
    );
    assertClose(
      [2, 3, 5].map((index) => seen[index][2]),
      [90, -45, -45],
      2,
    );
    const lit = (index, leds) => leds.map((led) => seen[index][3].colors[led]);
    assert.deepEqual(lit(0, [7, 8, 9, 10]), Array(4).fill("#ffffff"), "headlights");
    assert.deepEqual(lit(0, [13, 14, 15, 16]), Array(4).fill("#ff0000"), "brake lights");
    assert.equal(new Set(seen.map((_, index) => lit(index, [18])[0])).size, 6, "the cabin's hue");
    assert.match(lit(3, [0, 3]).join(), /#ff0000,#000000|#000000,#0000ff/, "police lights");
    assert.deepEqual([sim.faults, sim.warnings], [[], []]);
  });
});

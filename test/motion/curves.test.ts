import assert from "node:assert/strict";
import fc from "fast-check";
import { linearInterpolation } from "../../modules/motion/curves/keyframes.ts";
import { mecanumMix } from "../../modules/motion/drive/mecanum.ts";
import { Trajectory } from "../../modules/motion/motor/trajectory.ts";
import { onEachEngine } from "../support/engines.ts";
import { startMotionHub } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

const SEEDED = { seed: 4, numRuns: 300 };
const whole = (min, max) => fc.integer({ min, max });

/** The definition, with nothing remembered between calls. */
function interpolate(points, { wrapping, accumulation, scale, timeOffset, smoothing }, ticks) {
  const sorted = points.toSorted((a, b) => a[0] - b[0]);
  const [first, last] = [sorted[0], sorted.at(-1)];
  const [span, since] = [last[0] - first[0], ticks - first[0] - timeOffset];
  if (!span || (!wrapping && since >= span)) return scale * last[1];
  if (!wrapping && since <= 0) return scale * first[1];
  const repeats = Math.floor(since / span);
  const time = first[0] + since - repeats * span;
  const next = sorted.findIndex(([x]) => x > time);
  const [from, to] = [sorted[next - 1], sorted[next]];
  const share = (time - from[0]) / (to[0] - from[0]);
  const eased = (1 - smoothing) * share + (smoothing * (1 - Math.cos(Math.PI * share))) / 2;
  const gained = accumulation ? repeats * (last[1] - first[1]) : 0;
  return scale * (gained + from[1] + (to[1] - from[1]) * eased);
}

describe("linearInterpolation", () => {
  it("gives the same angle whatever it was asked before", () => {
    const points = fc.array(fc.tuple(whole(-10, 10), whole(-360, 360)), { minLength: 1 });
    const options = fc.record({
      wrapping: fc.boolean(),
      accumulation: fc.boolean(),
      scale: whole(-2, 2),
      timeOffset: whole(-5, 5),
      smoothing: fc.constantFrom(0, 0.3, 1),
    });
    const steps = fc.array(fc.oneof(whole(-3, 3), whole(-300, 300)), { size: "medium" });
    const property = fc.property(points, options, steps, (points, options, steps) => {
      const before = structuredClone(points);
      const curve = linearInterpolation(points, options);
      let ticks = 0;
      for (const step of steps) {
        ticks += step / 2;
        assertClose(curve(ticks), interpolate(points, options, ticks), 1e-6, `at ${ticks}`);
      }
      assert.deepEqual(points, before);
    });
    fc.assert(property, { ...SEEDED, numRuns: 1000 });
  });
});

describe("a trajectory", () => {
  it("ends at its target without a jump, from any speed", () => {
    const rate = whole(100, 5000);
    const move = fc.tuple(whole(-720, 720), whole(-1000, 1000), whole(20, 1000), rate, rate);
    const property = fc.property(move, ([target, start, speed, acceleration, deceleration]) => {
      const path = new Trajectory(0, start);
      path.planTo(target, speed, acceleration, deceleration);
      const seconds = path.restsAt / 200;
      for (let step = 0; step <= 200; step++) {
        const [angle, before] = [path.wantedAngle, path.wantedSpeed];
        path.advance(seconds);
        const mostChange = Math.max(acceleration, deceleration) * seconds + 1e-6;
        assertClose(path.wantedSpeed, before, mostChange);
        assertClose(path.wantedAngle, angle + before * seconds, mostChange * seconds + 1e-6);
        assert.ok(Math.abs(path.wantedSpeed) <= Math.max(speed, Math.abs(start)) + 1e-6);
      }
      assertClose([path.wantedAngle, path.wantedSpeed], [target, 0], 1e-6);
    });
    fc.assert(property, { ...SEEDED, numRuns: 100 });
  });
});

describe("mecanumMix", () => {
  it("gives each motion its pattern of wheels", () => {
    assert.deepEqual(mecanumMix(50, 0, 0), [50, 50, 50, 50]);
    assert.deepEqual(mecanumMix(0, 50, 0), [50, -50, -50, 50]);
    assert.deepEqual(mecanumMix(0, 0, 50), [50, -50, 50, -50]);
  });

  it("scales all wheels alike to stay within 100", () => {
    assertClose(mecanumMix(100, 50, 50), [100, 0, 50, 50]);
    assert.throws(() => mecanumMix(NaN, 0, 0), /forward must be a finite number/);
  });
});

onEachEngine((engine) => {
  describe("curves and AMHTimer", () => {
    it("refuse bad values by name", async () => {
      const { thrown } = await startMotionHub({ engine });
      for (const [script, message] of [
        ["linearInterpolation([])", /at least one keyframe/],
        ["linearInterpolation([[0, 0], [5]])", /a keyframe's angle must be a finite number/],
        ["linearInterpolation([[0, 0], null])", /a keyframe's time/],
        ["linearInterpolation([[0, 0], [5, 1]])(NaN)", /the time must be a finite number/],
        ["sineWave({ period: 0 })", /sineWave: period must be above 0/],
        ["blockWave({ amplitude: '5' })", /blockWave: amplitude/],
        ["linear()", /linear: the factor/],
        ["new AMHTimer().rate = Infinity", /AMHTimer: the rate/],
      ]) {
        assert.match(thrown(script), message);
      }
    });

    it("stay exact after days", async () => {
      const { ask } = await startMotionHub({ engine });
      const angle = ask("linearInterpolation([[0, 0], [1000, 360]])(5000000250) - 1800000000");
      assertClose(angle, 90, 1e-4);
    });

    it("let time pass at the pace, and keep the rate", async () => {
      const { run, ask, sim } = await startMotionHub({ engine });
      run("global.timer = new AMHTimer({ rate: 2000 }); timer.pace = 0.25");
      sim.run(1000);
      assertClose(ask("[timer.time, timer.rate]"), [500, 2000], 1);
    });
  });
});

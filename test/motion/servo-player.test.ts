import assert from "node:assert/strict";
import { pca9685 } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { startMotionHub } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

const FRAMES = "[[0, -30], [400, 50], [400, 20], [700, 20], [1000, -30]]";
const CURVES = [
  `linearInterpolation(${FRAMES})`,
  `linearInterpolation(${FRAMES}, { smoothing: 0.6, delayTicks: 130, scale: -1 })`,
  `linearInterpolation(${FRAMES}, { wrapping: false, scale: 3 })`,
  "sineWave({ amplitude: 70, periodTicks: 900, delayTicks: 100 })",
  `withInputs(linearInterpolation(${FRAMES}, { smoothing: 1 }), { scale: "stride", add: 10 })`,
  `withInputs(withInputs(sineWave({ amplitude: 40 }), { add: "bend" }), { scale: 0.5 })`,
  `withInputs(sineWave({ amplitude: 40 }), { add: "bend" })`,
  "function (ticks, inputs) { return inputs.bend + ticks / 20; }",
];

onEachEngine((engine) => {
  describe("the servos of a Mechanism", () => {
    it("get the pulses that their curves' functions give, whatever the times and inputs", async () => {
      const { ask } = await startMotionHub({ engine, cpu: "free" });
      const worst = ask(`(function (curves, seed) {
        function random() { seed = (seed * 75 + 74) % 65537; return seed / 65537; }
        var servos = [4, 5, 18, 19, 21, 22, 23, 27].map(function (pin, index) {
          return new Servo(pin, index % 2 ? { minAngle: 90, maxAngle: -90 } : {});
        });
        var mechanism = new Mechanism(servos, curves);
        var inputs = { stride: 1, bend: 0 }, ticks = 0, worst = 0;
        for (var step = 0; step < 150; step++) {
          ticks += random() < 0.1 ? 3000 * (random() - 0.5) : 90 * random() - 30;
          if (random() < 0.1) inputs.stride = 4 * random() - 2;
          if (random() < 0.1) inputs.bend = 160 * random() - 80;
          if (random() < 0.1) inputs.scale = random() < 0.5 ? undefined : 2 * random();
          if (random() < 0.1) inputs.timeOffset = random() < 0.7 ? undefined : 500 * random();
          if (random() < 0.1) servos[step % 8].angle(5);
          mechanism.updateMotorPwms(ticks, inputs);
          servos.forEach(function (servo, index) {
            var angle = Math.max(-90, Math.min(90, curves[index](ticks, inputs)));
            var pulse = 1500 + (index % 2 ? -500 : 500) * angle / 90;
            worst = Math.max(worst, Math.abs(servo.pulseWidth() - pulse));
          });
        }
        return worst;
      })([${CURVES}], 7)`);
      assertClose(worst, 0, 0.05);
    });

    it("glide to a curve that has jumped, the furthest at 180 deg/s, and arrive together", async () => {
      const { run, ask, sim } = await startMotionHub({ engine, cpu: "free" });
      run(`global.timer = new AMHTimer({ ticksPerSecond: 0 });
        global.servos = [new Servo(4), new Servo(5)];
        var curves = [90, -30].map(function (amplitude) { return sineWave({ amplitude: amplitude }); });
        new Mechanism(servos, curves, { timeline: timer }).start()`);
      sim.run(100);
      run("timer.time = 250");
      const angles = [270, 300].flatMap((ms) => {
        sim.run(ms);
        return [0, 1].map((index) => 0.18 * (ask(`servos[${index}].pulseWidth()`) - 1500));
      });
      assertClose(angles.slice(0, 2), [45, -15], 4);
      assertClose(angles.slice(2), [90, -30], 0.1);
    });

    it("glide on at one speed when their curve comes to a standstill", async () => {
      const { run, ask, sim } = await startMotionHub({ engine, cpu: "free" });
      run(`global.timer = new AMHTimer({ ticksPerSecond: 0 });
        global.servo = new Servo(4);
        var curve = linearInterpolation([[0, -60], [1000, 59], [1200, 60], [3000, 60], [4000, -60]]);
        new Mechanism([servo], [curve], { timeline: timer }).start()`);
      sim.run(100);
      run("timer.rate = 1000; timer.time = 1000");
      const pulses = [150, 250, 400].map((ms) => (sim.run(ms), ask("servo.pulseWidth()")));
      assertClose(
        pulses.map((pulse) => 0.18 * (pulse - 1500)),
        [-36, 9, 60],
        5,
      );
    });
  });
});

describe("a servo that a Mechanism plays", () => {
  async function startLeg(range, options = "") {
    const part = pca9685({ servos: [0], speed: 5000 });
    const hub = await startMotionHub({ engine: "node" }, { part });
    hub.run(`global.board = new PCA9685(openI2c({ scl: 22, sda: 21, bitrate: 400000 }));
      global.servo = board.servo(0, ${range});
      global.timer = new AMHTimer();
      var curve = linearInterpolation([[0, 0], [100, 60], [1000, 0]], { smoothing: 1 });
      global.leg = new Mechanism([servo], [curve], { timeline: timer, ${options} });
      leg.start()`);
    return { ...hub, chip: hub.sim.device(part) };
  }

  it("holds the timeline back just where its curve is too steep", async () => {
    const { sim, hub, ask, chip } = await startLeg("{ maxSpeed: 200 }", "slowDown: true");
    const angles = Array.from({ length: 12 }, () => (sim.run(100), chip.angle(0)));
    const steps = angles.slice(1).map((angle, index) => Math.abs(angle - angles[index]));
    assertClose(Math.max(...steps), 20, 5);
    assert.deepEqual([ask("timer.pace"), hub.log], [1, []]);
  });

  it("is reported if it is too slow and the timeline is not held back", async () => {
    const { sim, hub } = await startLeg("{ maxSpeed: 200 }");
    sim.run(1200);
    assert.match(hub.log.join(), /joint 0 is \d+ degrees behind. Lower the rate/);
  });

  it("gets no more pulses once closed, and its channel can be used again", async () => {
    const { run, sim, chip } = await startLeg("{}");
    sim.run(300);
    run("servo.close()");
    sim.run(100);
    assert.equal(chip.pulseMicros(0), 0);
    run("board.servo(0).angle(-90)");
    sim.run(100);
    assertClose(chip.pulseMicros(0), 1000, 2.5);
  });

  it("glides back to its curve when its chip has been away", async () => {
    const { sim, chip } = await startLeg("{}");
    sim.run(900);
    const left = chip.pulseMicros(0);
    sim.hiccup(chip, "reset", { ms: 1000 });
    sim.run(1000);
    const pulses = [left];
    sim.every(5, () => chip.pulseMicros(0) && pulses.push(chip.pulseMicros(0)));
    sim.run(850);
    const first = pulses.find((pulse) => Math.abs(pulse - left) > 5);
    assertClose(first, left, 60);
    assert.ok(Math.max(...pulses) > left + 100);
  });

  it("keeps moving while every tick is so late that it looks like a jump", async () => {
    const { run, ask, sim } = await startMotionHub({ engine: "node" });
    run(`global.servo = new Servo(4);
      new Mechanism([servo], [linear(0.05, { offset: -80 })]).start();
      setTimeout(function hog() { block(300); setTimeout(hog, 0); }, 100)`);
    sim.run(2400);
    // The curve is near 40 degrees by then, or 1720 µs.
    assertClose(ask("servo.pulseWidth()"), 1720, 120);
  });

  it("refuses a missing input", async () => {
    const { thrown } = await startMotionHub({ engine: "node" });
    const mechanism = `new Mechanism([new Servo(4)], [withInputs(sineWave(), { add: "bend" })])`;
    assert.match(thrown(`${mechanism}.start({})`), /the angle must be a number/);
    assert.match(thrown("withInputs(sineWave(), { scale: NaN })"), /scale must be a finite/);
  });
});

import assert from "node:assert/strict";
import { hBridge, pca9685 } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents } from "../support/library.ts";
import { startMotionHub } from "../support/motion.ts";
import { assertClose } from "../support/vectors.ts";

const BUG = "setTimeout(function () { throw new Error('bug'); }, 0)";

onEachEngine((engine) => {
  describe("DCMotor", () => {
    for (const [wiring, stopped] of [
      [{ pwm: 4, direction: 5 }, "brake"],
      [{ pwm: 4, in1: 5, in2: 23 }, "coast"],
      [{ forward: 4, reverse: 5 }, "coast"],
    ]) {
      it(`drives, brakes and stops on ${Object.keys(wiring)}, never the wrong way`, async () => {
        const part = hBridge(wiring);
        const { run, sim } = await startMotionHub({ engine }, { part });
        const bridge = sim.device(part);
        let seen = [];
        bridge.onChange(() => seen.push(bridge.duty));
        run(`global.motor = new DCMotor(${JSON.stringify({ ...wiring, reversed: true })})`);
        for (const duty of [30, -70, 0, 250, -5]) {
          const before = bridge.duty;
          seen = [];
          run(`motor.dc(${-duty})`);
          assertClose(bridge.duty, Math.min(duty, 100), 0.1);
          assert.ok(seen.every((each) => each * duty >= 0 || Math.abs(each) <= Math.abs(before)));
        }
        run("motor.brake()");
        assert.equal(bridge.state, "brake");
        run("motor.stop()");
        assert.equal(bridge.state, stopped);
        run("motor.close(); motor.dc(50); motor.brake()");
        assert.equal(bridge.state, stopped);
      });
    }
  });

  describe("a DCMotor on two pins that boot pulled up", () => {
    it("is driven for less than 4 ms as it starts", async () => {
      const part = hBridge({ forward: 13, reverse: 14 });
      const { run, sim, time } = await startMotionHub({ engine }, { part });
      const changes = [];
      sim.device(part).onChange(() => changes.push(time()));
      run("setTimeout(function () { new DCMotor({ forward: 13, reverse: 14 }); }, 0)");
      sim.run(100);
      assertClose(changes.at(-1) - changes[0], 0, 4);
    });
  });

  describe("Servo", () => {
    for (const hardware of [true, false]) {
      it(`gives no pulse at first, then the newest angle, with hardware ${hardware}`, async () => {
        const { run, thrown, sim, hub } = await startMotionHub({ engine });
        const pulse = () => (sim.run(60), hub.pin(4).pulseMicros);
        run(`global.servo = new Servo(4, { hardware: ${hardware} })`);
        assert.equal(pulse(), 0);
        run("servo.pwm(Servo.zero); servo.angle(10); servo.angle(200)");
        assertClose(pulse(), 2000, 10);
        run("servo.angle(3); servo.stop(); servo.off()");
        assert.equal(pulse(), 0);
        run("servo.angle(45)");
        assertClose(pulse(), 1750, hardware ? 0.5 : 10);
        run("servo.close(); servo.close(); servo.angle(0)");
        assert.equal(pulse(), 0);
        assert.doesNotMatch(hub.warnings.join(), /PWM/);
        assert.match(thrown("new Servo(4).follow(NaN)"), /the angle must be a number/);
        assert.match(thrown("new Servo(5, { minAngle: 90 })"), /two different angles/);
      });
    }

    it("writes the firmware's PWM between two pulses, and never twice in a frame", async () => {
      const { run, sim, hub, time } = await startMotionHub({ engine });
      const writes = [];
      hub.pin(4).onChange(() => hub.pin(4).pulseMicros && writes.push(time()));
      run(`new Mechanism([new Servo(4, { hardware: false })], [linear(0.4, { offset: -80 })],
        { intervalMs: 15 }).start()`);
      sim.run(400);
      const gaps = writes.slice(1).map((time, index) => time - writes[index]);
      assert.ok(gaps.length >= 8);
      assert.ok(
        gaps.every((gap) => gap > 20 && gap % 20 > 3),
        `${gaps}`,
      );
      assert.doesNotMatch(hub.warnings.join(), /PWM/);
    });
  });

  describe("PCA9685", () => {
    async function startBoard(options = {}) {
      const part = pca9685({ servos: [0, 3, 15], ...options });
      const hub = await startMotionHub({ engine }, { part });
      hub.run(`global.bus = openI2c({ scl: 22, sda: 21 });
        global.board = new PCA9685(bus, ${JSON.stringify(options)});
        global.servos = [0, 3, 15].map(function (channel) { return board.servo(channel); })`);
      const chip = hub.sim.device(part);
      const pulses = () => (hub.sim.run(20), [0, 1, 3, 15].map((each) => chip.pulseMicros(each)));
      return { ...hub, chip, pulses };
    }

    it("sends all changed joints in one write, and nothing for no change", async () => {
      const { run, chip, pulses } = await startBoard({ address: 0x41, oscillatorHz: 27e6 });
      assert.deepEqual(pulses(), [0, 0, 0, 0]);
      run("global.legs = new Mechanism(servos, [linear(1), linear(-1), linear(9)])");
      const { writes } = chip;
      run("legs.updateMotorPwms(45)");
      assertClose(pulses(), [1750, 0, 1250, 2000], 2.5);
      run("legs.updateMotorPwms(45.01); legs.stop()");
      assertClose(pulses(), [1750, 0, 1250, 2000], 2.5);
      assert.equal(chip.writes, writes + 1);
      run("servos[1].angle(0)");
      assertClose(pulses(), [1750, 0, 1500, 2000], 2.5);
    });

    it("ends its pulses after an error, on closing, and for a new program", async () => {
      const { run, pulses } = await startBoard();
      const all = "servos.forEach(function (servo) { servo.angle(0); })";
      run(`${all}; ${BUG}`);
      pulses();
      run(all);
      assert.deepEqual(pulses(), [0, 0, 0, 0]);
      run(`resumeMotors(); servos[0].close(); ${all}`);
      assertClose(pulses(), [0, 0, 1500, 1500], 2.5);
      run("global.board = new PCA9685(bus); global.servo = board.servo(0); servo.angle(90)");
      assertClose(pulses(), [2000, 0, 0, 0], 2.5);
      run("board.close(); servo.angle(0)");
      assert.deepEqual(pulses(), [0, 0, 0, 0]);
    });

    it("names what is wrong", async () => {
      const { thrown, chip } = await startBoard();
      assert.match(thrown("board.servo(3)"), /3 is not a free channel/);
      assert.match(thrown("board.servo(16)"), /16 is not a free channel/);
      assert.match(thrown("new PCA9685(bus, { address: 0x42 })"), /no reply from I2C 0x42/);
      chip.connected = false;
      assert.match(thrown("new PCA9685(openI2c({ scl: 4, sda: 5, soft: true }))"), /no reply/);
    });

    it("rides out failed transfers and wrong readings without a word", async () => {
      const { run, pulses, chip, sim, hub } = await startBoard();
      sim.hiccup(chip, "failedTransfer", { count: 1 });
      run("servos[0].angle(45)");
      assertClose(pulses()[0], 1750, 2.5);
      // The last write is made up for, although no other follows it.
      sim.hiccup(chip, "failedTransfer", { count: 4 });
      run("servos[0].angle(-45)");
      sim.run(900);
      assertClose(pulses()[0], 1250, 2.5);
      sim.hiccup(chip, "wrongReading", { count: 1 });
      sim.run(900);
      assert.deepEqual([hub.log, sim.faults], [[], []]);
    });

    it("is set up again after it restarts, and tells of a lasting fault once", async () => {
      const { run, pulses, chip, sim, hub } = await startBoard();
      const events = recordEvents(hub, "board", ["error", "reset"]);
      run("servos[0].angle(45); servos[2].angle(0)");
      sim.hiccup(chip, "reset", { ms: 10 });
      sim.run(500);
      assertClose(pulses(), [1750, 0, 0, 1500], 2.5);
      assert.match(events().join(), /^reset,PCA9685: it had restarted[^,]*,[^,]*$/);
      chip.connected = false;
      run("servos[0].angle(-45)");
      sim.run(2000);
      const [[name, error], ...others] = events();
      assert.deepEqual([name, error.code, others], ["error", "unplugged", []]);
      chip.connected = true;
      sim.run(450);
      assertClose(pulses()[0], 1250, 2.5);
      assert.deepEqual([events(), sim.faults], [[["reset", "PCA9685: it answers again."]], []]);
    });

    it("waits for a chip that is away at the start, with keepTrying", async () => {
      const part = pca9685({ servos: [0] });
      const { sim, run, hub } = await startMotionHub({ engine }, { part });
      sim.device(part).connected = false;
      run(`var bus = openI2c({ scl: 22, sda: 21 });
        new PCA9685(bus, { keepTrying: true }).servo(0).angle(45)`);
      sim.run(1000);
      assert.match(hub.log.join(), /^PCA9685: no reply/);
      sim.device(part).connected = true;
      sim.run(600);
      assertClose(sim.device(part).pulseMicros(0), 1750, 2.5);
      assert.deepEqual(sim.faults, []);
    });
  });
});

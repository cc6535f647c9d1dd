import assert from "node:assert/strict";
import { onEachEngine } from "../support/engines.ts";
import { runOn } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const source = `
  import { DCMotor, Servo } from "espruino-robot-tools/motion";
  const wheel = new DCMotor({ pwm: 23, direction: 16 });
  const fan = new DCMotor({ pwm: 32, direction: 33, stopOnError: false });
  const arm = new Servo(4);
  setInterval(() => { wheel.dc(50); fan.dc(50); arm.angle(0); }, 20);
  Object.assign(globalThis, {
    crash: () => setTimeout(() => { throw new Error("oops"); }, 0),
    reject: () => setTimeout(() => Promise.reject(new Error("oops")), 0),
  });`;

describe("an uncaught error", () => {
  onEachEngine((engine) => {
    for (const failure of ["crash", "reject"]) {
      it(`stops the motors until they are resumed (${failure})`, async () => {
        const sim = await simulateSource({ hub: source }, { engine });
        const hub = sim.hub("hub");
        const running = () => [23, 4, 32].map((pin) => hub.pin(pin).duty > 0);
        sim.run(500);
        assert.deepEqual(running(), [true, true, true]);
        runOn(hub, `${failure}()`);
        sim.run(200);
        assert.deepEqual(running(), [false, false, true]);
        assert.match(hub.log.join("\n"), /Uncaught .*oops[^]*Motors stay off/);
        assert.equal(hub.faults.length, 1);
        // The program does not export this, yet it must be there at the console.
        runOn(hub, "resumeMotors()");
        sim.run(100);
        assert.deepEqual(running(), [true, true, true]);
      });
    }

    it("has its like in reset(), after which no pin is driven, opted out or not", async () => {
      const sim = await simulateSource({ hub: source }, { engine });
      const hub = sim.hub("hub");
      sim.run(500);
      runOn(hub, "reset()");
      sim.run(100);
      assert.deepEqual(
        [23, 16, 32, 33, 4].map((pin) => hub.pin(pin).duty),
        [0, 0, 0, 0, 0],
      );
    });

    it("has its like in a full memory, and in a timer that the firmware has removed", async () => {
      for (const flag of ["MEMORY", "CALLBACK"]) {
        const sim = await simulateSource({ hub: source }, { engine });
        const hub = sim.hub("hub");
        sim.run(500);
        runOn(hub, `E.emit("errorFlag", ["LOW_MEMORY"])`);
        sim.run(50);
        assert.ok(hub.pin(23).duty > 0);
        runOn(hub, `E.emit("errorFlag", ["LOW_MEMORY", "${flag}"])`);
        sim.run(50);
        assert.equal(hub.pin(23).duty, 0);
      }
    });
  });
});

describe("the console and the access point", () => {
  const board = `import { DigitalInput, DigitalOutput, setRemoteAccess } from "espruino-robot-tools/board";`;
  onEachEngine((engine) => {
    for (const [code, closed] of [
      ["new DigitalOutput(4);", true],
      ["new DigitalInput(4);", false],
      [
        "new DigitalOutput(4); setRemoteAccess({ keepAccessPoint: true, remoteConsole: true });",
        false,
      ],
    ]) {
      it(`are ${closed ? "closed" : "open"} after ${code}`, async () => {
        const sim = await simulateSource({ hub: board + code }, { engine });
        sim.run(200);
        const { accessPoint, consolePinned } = sim.radio.status("hub");
        assert.deepEqual([accessPoint, consolePinned], [!closed, closed]);
      });
    }
  });
});

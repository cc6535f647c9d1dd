import assert from "node:assert/strict";
import { chassis, dcMotor, m5EncoderMotors } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, recordEvents, runOn, started, thrownBy } from "../support/library.ts";
import { bare, fromHex } from "../support/sensor-rig.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose } from "../support/vectors.ts";
import { toHex, vendorValues } from "../support/vendor-values.ts";

const vendor = vendorValues("m5-encoder-motors");
const board = "ESP32C3_IDF4";
const source = `${exposing({ board: "openI2c", motion: "DriveBase, M5EncoderMotors, Motor, N20" })}
  (globalThis as any).motors = new M5EncoderMotors(openI2c({ sda: 4, scl: 5 }));`;

const MOTORS = `global.ports=[1,2].map(function(n){return motors.port(n,{edgesPerTurn:1400})});
  global.right=new Motor(ports[1],ports[1],{model:N20})`;
const WHEELS = `global.left=motors.wheel(1,{model:N20,edgesPerTurn:1400,direction:-1});
  global.right=motors.wheel(2,{model:N20,edgesPerTurn:1400})`;

async function startRobot(engine, setup, edgesPerTurn = 1400, cpu = undefined) {
  const controller = m5EncoderMotors();
  const [left, right] = [1, 2].map((port) =>
    dcMotor({ model: "n20", driver: { controller, port, edgesPerTurn } }),
  );
  const body = chassis({
    left,
    right,
    wheelDiameter: 56,
    axleWidth: 120,
    mirrored: "left",
    mass: 0.4,
  });
  // A device's clock runs on while the hub is busy.
  let clock;
  const timer = bare((port) => (clock = port.clock));
  const sim = await simulateSource(
    { hub: { source, board, devices: { left, right, controller, timer } } },
    { engine, cpu, devices: { body } },
  );
  const hub = sim.hub("hub");
  sim.run(1000);
  runOn(hub, setup);
  sim.run(200);
  const finish = (promise, meanwhile = () => {}) => {
    const outcome = started(hub, promise);
    for (let ms = 0; ms < 6000 && !outcome().length; ms += 200) {
      sim.run(200);
      meanwhile();
    }
    return outcome()[0];
  };
  return { sim, hub, clock, controller, finish, body: sim.device(body), shaft: sim.device(right) };
}

describe("M5EncoderMotors", () => {
  it("is modelled as the module's own firmware behaves", async () => {
    const controller = m5EncoderMotors();
    const code = "I2C1.setup({sda:4,scl:5})";
    const sim = await simulateSource(
      { hub: { code, board, devices: { controller } } },
      { cpu: "free" },
    );
    const write = (hex) => runOn(sim.hub("hub"), `I2C1.writeTo(0x24,[${fromHex(hex)}])`);
    const pulses = () =>
      sim.device(controller).duties.map((duty) => Math.round(2.55 * Math.abs(duty)));
    sim.run(550);
    write("207f");
    for (const expected of vendor.pulsesAtPowerUp) {
      sim.run(100);
      assert.deepEqual(pulses(), expected);
    }
    vendor.modeWrites.forEach(write);
    for (const { port, write: hex, pulse } of vendor.duties) {
      write(hex);
      assert.equal(pulses()[port - 1], pulse);
    }

    const { port, gains, limit, targetWrite, steps } = vendor.regulator;
    const shaft = { angle: 0, feedbackConnected: true };
    sim.device(controller).connect({ controller, port }, shaft, () => {});
    // The model's regulator steps at multiples of 11 ms.
    sim.run(11 - (sim.now % 11) + 1);
    write(`7001${toHex(gains)}${targetWrite.slice(2)}${toHex([limit])}`);
    for (const [count, throttle] of steps) {
      shaft.angle = count;
      sim.run(11);
      assertClose(1.27 * sim.device(controller).duties[port - 1], throttle, 0.5);
    }
  });

  onEachEngine((engine) => {
    it("writes and reads as M5Stack's library does", async () => {
      const writes = [];
      const registers = new Uint8Array(256).fill(0x5a, 0x50);
      let index = 0;
      const table = bare((hub) =>
        hub.i2c({
          address: 0x24,
          write: (bytes) =>
            void (bytes.length > 1 ? writes.push(toHex(bytes)) : (index = bytes[0])),
          read: (count) => registers.slice(index, index + count),
        }),
      );
      const sim = await simulateSource(
        { hub: { source, board, devices: { table } } },
        { engine, cpu: "free" },
      );
      const hub = sim.hub("hub");
      sim.run(100);
      assert.deepEqual(writes.splice(0), ["2000000000", ...vendor.modeWrites, "5c5a"]);
      runOn(
        hub,
        "global.ports=[1,2,3,4].map(function(n){var p=motors.port(n);p.angle();return p})",
      );
      for (const { port, level, write } of vendor.duties) {
        runOn(hub, `ports[${port - 1}].dc(${level / 1.27})`);
        assert.deepEqual(writes.splice(0), [write]);
      }
      for (const { port, write, reply, count } of vendor.counts) {
        registers.set(fromHex(reply), fromHex(write)[0]);
        sim.run(20);
        assert.equal(hub.evaluate(`ports[${port - 1}].angle()`), count);
      }
      assert.match(thrownBy(hub, "motors.port(1)"), /port 1 is taken/);
      assert.match(thrownBy(hub, "motors.port(0)"), /from 1 to 4/);
      runOn(hub, "ports[0].close(); motors.port(1); motors.close(); ports[1].dc(50)");
      assert.deepEqual(writes, ["2000", "2100", "2200"]);
    });

    it("drives a base on a C3, through failed transfers and wrong readings", async () => {
      const { sim, hub, controller, finish, body } = await startRobot(engine, WHEELS);
      runOn(hub, "global.base=new DriveBase(left,right,{wheelDiameter:56,axleWidth:120})");
      let turn = 0;
      const disturb = () =>
        sim.hiccup(controller, turn++ % 2 ? "wrongReading" : "failedTransfer", { count: 2 });
      assert.equal(finish("base.straight(200)"), "done");
      assertClose(body.pose.y, 0, 4);
      assert.equal(finish("base.straight(200)", disturb), "done");
      assert.equal(finish("base.turn(90)", disturb), "done");
      assertClose(body.pose.x, 400, 3);
      assertClose(body.pose.y, 0, 5);
      assertClose(body.pose.heading, 90, 2);
      assert.deepEqual([sim.faults, hub.log], [[], []]);
    });
  });

  it("notices a restart, keeps its angle, and does not call the move done", async () => {
    const { sim, hub, controller, finish, shaft } = await startRobot("node", MOTORS);
    const events = recordEvents(hub, "motors", ["reset", "error"]);
    assert.equal(finish("right.runTarget(400,360)"), "done");
    sim.hiccup(controller, "reset", { ms: 20 });
    sim.run(1000);
    assert.deepEqual(events().map(([name]) => name), ["reset"]); // prettier-ignore
    assertClose(hub.evaluate("right.angle()"), shaft.angle, 3);
    assert.equal(finish("right.runTarget(400,400)"), "lost");

    runOn(hub, "right.resetAngle()");
    const move = started(hub, "right.runAngle(400,3600)");
    sim.run(400);
    sim.hiccup(controller, "reset", { ms: 20 });
    sim.run(1200);
    assert.match(move()[0] as string, /^lost|^rejected: M5EncoderMotors: no reply from I2C 0x24/);
    assert.equal(shaft.duty, 0);
    assert.equal(finish("right.runAngle(400,90)"), "done");

    runOn(hub, "right.dc(50)");
    sim.hiccup(controller, "reset", { ms: 20 });
    sim.run(900);
    assertClose(shaft.duty, 50, 1);
  });

  it("gets a stop through after an outage, an error and a hang", async () => {
    const { sim, hub, controller, shaft } = await startRobot("node", MOTORS);
    runOn(hub, "right.dc(60)");
    sim.run(50);
    sim.hiccup(controller, "unplugged", { ms: 300 });
    runOn(hub, "right.stop()");
    sim.run(250);
    assertClose(shaft.duty, 60, 1);
    sim.run(400);
    assert.equal(shaft.duty, 0);

    runOn(hub, "ports[1].dc(60); setTimeout(function(){throw 'slip'},50)");
    sim.run(200);
    assert.equal(shaft.duty, 0);

    runOn(hub, "resumeMotors(); ports[1].dc(60)");
    sim.run(300);
    assertClose(shaft.duty, 60, 1);
    sim.hiccup(hub, "busy", { ms: 10000 });
    sim.run(3000);
    assert.deepEqual([hub.starts, shaft.duty], [2, 0]);
  });

  describe("as a wheel", () => {
    it("holds its last target when its wires come loose, and goes on afterwards", async () => {
      const { sim, hub, controller, finish, shaft } = await startRobot("node", WHEELS);
      assert.equal(finish("right.runTarget(500,720)"), "done");
      assertClose(shaft.angle, 720, 3);
      const move = started(hub, "right.runTarget(500,-3600)");
      sim.run(500);
      sim.hiccup(controller, "unplugged", { ms: 1000 });
      sim.run(600);
      assert.equal(shaft.speed, 0);
      sim.run(300);
      assert.match(move()[0] as string, /^rejected: M5EncoderMotors: no reply/);
      sim.run(800);
      assertClose(hub.evaluate("right.angle()"), shaft.angle, 1);

      runOn(hub, "right.resetAngle(0); right.trackTarget(90)");
      const start = shaft.angle;
      sim.run(600);
      assertClose(shaft.angle - start, 90, 3);
      sim.hiccup(controller, "reset", { ms: 20 });
      sim.run(900);
      shaft.grip(200);
      sim.run(100);
      shaft.release();
      sim.run(500);
      assertClose(shaft.angle - start, 90, 3);
      assert.deepEqual(sim.faults, []);
    });

    it("does not race after a busy hub, a restart or a block", async () => {
      const { sim, hub, clock, controller, finish, body, shaft } = await startRobot("node", WHEELS);
      runOn(hub, "global.base=new DriveBase(left,right,{wheelDiameter:56,axleWidth:120})");
      const move = started(hub, "base.straight(600)");
      sim.run(700);
      sim.hiccup(hub, "busy", { ms: 600 });
      let speedWhileBusy;
      clock.after(550, () => (speedWhileBusy = shaft.speed));
      sim.run(3500);
      assert.equal(speedWhileBusy, 0);
      assert.deepEqual(move(), ["done"]);
      assertClose(body.pose.x, 600, 5);

      let once = () => sim.hiccup(controller, "reset", { ms: 20 });
      const outcome = finish("base.straight(600)", () => {
        once();
        once = () => {};
      });
      assert.equal(outcome, "lost");
      sim.run(800);
      shaft.grip();
      assert.equal(finish("base.straight(300)"), "stalled");
      assert.deepEqual(sim.device(controller).duties, [0, 0, 0, 0]);

      const events = recordEvents(hub, "right", ["stall"]);
      runOn(hub, "right.trackTarget(right.angle()+180)");
      sim.run(2200);
      assert.equal(events().length, 1);
      assertClose(shaft.duty, 16, 1);
    });

    it("notices a restart that a stop is the first to meet", async () => {
      const { sim, hub, controller, finish } = await startRobot("node", WHEELS);
      const events = recordEvents(hub, "motors", ["reset"]);
      assert.equal(finish("left.runTarget(500,90)"), "done");
      sim.hiccup(controller, "reset", { ms: 20 });
      runOn(
        hub,
        "setTimeout(function(){var end=getTime()+0.4;while(getTime()<end);left.stop()},0)",
      );
      sim.run(1500);
      assert.equal(events().length, 1);
      assertClose(hub.evaluate("left.angle()"), 90, 3);
      assert.equal(finish("left.runTarget(500,60)"), "lost");
      runOn(hub, "left.resetAngle()");
      assert.equal(finish("left.runTarget(500,90)"), "done");
    });

    it("drives a base at nearly its full speed on a slow hub", async () => {
      const { sim, hub, finish, body } = await startRobot("node", WHEELS, 1400, "slow");
      runOn(hub, "global.base=new DriveBase(left,right,{wheelDiameter:56,axleWidth:120})");
      const start = sim.now;
      assert.equal(finish("base.straight(600)"), "done");
      assert.ok(sim.now - start < 3800, `it took ${sim.now - start} ms`);
      assertClose(body.pose.x, 600, 3);
      assertClose(body.pose.y, 0, 8);
      assert.deepEqual([sim.faults, hub.log], [[], []]);
    });

    it("gives up a move on a stuck bus, without a reset of the hub", async () => {
      const { sim, hub, controller, finish } = await startRobot("node", WHEELS);
      runOn(hub, "global.base=new DriveBase(left,right,{wheelDiameter:56,axleWidth:120})");
      let looks = 0;
      const jam = () => (sim.device(controller).stretchMicros = ++looks > 2 ? 1e6 : 0);
      assert.match(finish("base.straight(900)", jam) as string, /^rejected: .* for a short/);
      assert.deepEqual([hub.starts, sim.faults], [1, []]);
    });

    it("tells backward wiring from a push, and drives it once it is `reversed`", async () => {
      const { sim, hub, finish, shaft } = await startRobot("node", WHEELS, -1400);
      assert.match(finish("right.runTarget(300,360)") as string, /wired backwards/);
      assert.equal(shaft.duty, 0);
      sim.run(500);
      runOn(
        hub,
        "right.close(); right=motors.wheel(2,{model:N20,edgesPerTurn:1400,reversed:true})",
      );
      assert.equal(finish("right.runTarget(300,360)"), "done");
      shaft.grip(300);
      sim.run(1500);
      shaft.release();
      sim.run(1500);
      assertClose(hub.evaluate("right.angle()"), 360, 3);
      assert.match(thrownBy(hub, "right.follow(NaN,1)"), /finite numbers/);
      assert.match(
        thrownBy(hub, "motors.wheel(3,{model:N20,edgesPerTurn:9000})"),
        /so fine an encoder/,
      );
      assert.deepEqual(sim.faults, []);
    });
  });
});

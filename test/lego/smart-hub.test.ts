import assert from "node:assert/strict";
import { Random } from "../../tools/sim/core/random.ts";
import { legoHub, legoLight, legoMotor, legoRemote, legoSensor } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents, runOn, started, thrownBy } from "../support/library.ts";
import { assertYields, cancelled } from "../support/link-promises.ts";
import { assertClose } from "../support/vectors.ts";
import { startAmong, startHub } from "./support.ts";

describe("SmartHub", () => {
  onEachEngine((engine) => {
    it("moves motors with their power, ramps and stop action", async () => {
      const { sim, settled, A, B, C } = await startHub(engine);
      assert.equal(settled(`hub.runAngle("A", -200)`), "done");
      assertClose([A.angle, A.state], [-200, "hold"], 2);
      assert.equal(settled(`hub.runTarget(1, 720, { stopAction: Stop.BRAKE })`), "done");
      assertClose([A.angle, A.state], [720, "brake"], 2);
      assert.equal(settled(`hub.runTime("B", 400, { speed: 100, maxPower: 20 })`), "done");
      assertClose([B.angle, B.state], [130, "float"], 30);
      assert.equal(
        settled(`hub.run("C", 100, { acceleration: 2000, deceleration: 1000 })`),
        "done",
      );
      sim.run(1000);
      assertClose(C.duty, 52, 4);
      sim.run(1000);
      settled(`hub.run("C", 0, { deceleration: 1000 })`);
      sim.run(450);
      assertClose([C.duty, sim.faults], [50, []], 6);
    });

    it("succeeds at ports announced early and late, and names one that never is", async () => {
      const { sim, esp } = await startHub(engine, { announceMs: { B: 3000, C: Infinity } });
      const outcomes = ["A", "B", "C"].map((port) => started(esp, `hub.runAngle("${port}", 90)`));
      const waits = ["B", "C"].map((port) => started(esp, `hub.waitForPort("${port}")`));
      sim.run(5100);
      const absent = "rejected: SmartHub: no device at port C in 5000 ms. Check its cable.";
      assert.deepEqual(
        [...outcomes, ...waits].flatMap((each) => each()),
        ["done", "done", absent, 46, absent],
      );
    });

    it("says how each move ended", async () => {
      const ports = { A: legoMotor(), B: legoMotor(), C: legoMotor(), D: legoLight() };
      const { sim, esp, settled, lego, A, C } = await startHub(engine, { ports });
      const long = (port) => started(esp, `move = hub.runTime("${port}", 9000)`);
      const [replaced, detached, stopped] = [long("A"), long("B"), long("C")];
      sim.run(300);
      const disconnected = long("A");
      assert.equal(settled(`hub.runAngle("D", 90)`), "error");
      assert.deepEqual(esp.log, ["SmartHub: message 0x81 failed: invalid use."]);
      lego.unplug("B");
      runOn(esp, `cancel(hub.runTime("C", 9000))`);
      sim.run(300);
      assert.deepEqual([C.state, settled(`hub.dc("B", 5)`)], ["float", "detached"]);
      C.blocked = true;
      assert.equal(settled(`hub.runAngle("C", 90)`), "no-feedback");
      assert.equal(A.state, "move");
      sim.radio.dropLink("esp");
      sim.run(30);
      assert.equal(settled(`hub.dc("A", 5)`), "disconnected");
      assert.deepEqual(
        [replaced, detached, stopped, disconnected].flatMap((each) => each()),
        ["replaced", "detached", "replaced", "disconnected"],
      );
      assert.deepEqual(
        [settled("hub.connect()"), settled(`hub.runAngle("A", 9)`), sim.faults],
        [true, "done", []],
      );
    });

    it("never takes the end of one move for the end of the next", async () => {
      const { sim, esp } = await startHub(engine);
      sim.run(500);
      for (let delay = 80; delay <= 140; delay += 5) {
        runOn(esp, `hub.runTime("A", 100)`);
        sim.run(delay);
        const next = started(esp, `hub.runTime("A", 300)`);
        sim.run(290);
        assert.deepEqual(next(), [], `after ${delay} ms`);
        sim.run(200);
        assert.deepEqual(next(), ["done"]);
      }
    });

    it("replaces a port's queued command, and starves no other port", async () => {
      const { sim, esp, lego, A, B } = await startHub(engine);
      sim.run(600);
      lego.messages.length = 0;
      runOn(esp, `for (var duty = 1; duty <= 50; duty++) hub.dc("A", duty)`);
      sim.run(300);
      assert.deepEqual(lego.messages, ["0800810011510032"]);
      runOn(
        esp,
        `setInterval(function () { hub.run("A", 9, { accelerationMs: 100, decelerationMs: 100 }); }, 20); hub.dc("B", 7)`,
      );
      sim.run(1000);
      assert.deepEqual([A.duty, B.duty], [9, 7]);
    });

    it("settles every one of 200 moves with one feedback message in five dropped", async () => {
      const { sim, esp, lego } = await startHub(engine);
      lego.feedbackLoss = 0.2;
      runOn(
        esp,
        `tally = { begun: 0, done: 0, "no-feedback": 0 };
         function next(port) {
           var count = tally.begun;
           if (count === 200) return;
           tally.begun++;
           var kind = count % 3, options = { speed: 100 };
           (kind ? hub[kind > 1 ? "runAngle" : "runTarget"](port, count % 7 * 5 - 14, options) : hub.runTime(port, 40))
             .then(function (outcome) { tally[outcome]++; next(port); });
         }
         [1, 2, 3, 4].forEach(next)`,
      );
      let tally;
      do {
        sim.run(4000);
        tally = esp.evaluate("tally");
      } while (tally.done + tally["no-feedback"] < 200 && sim.now < 80_000);
      assert.deepEqual([tally.done + tally["no-feedback"], sim.faults], [200, []]);
      assert.ok(tally.done > 130 && tally.done < 180, JSON.stringify(tally));
    });

    it("stops its motors at an uncaught error, and before it closes", async () => {
      const { sim, esp, settled, lego, A, B, C } = await startHub(engine);
      assert.deepEqual(settled(`hub.mode("C", 0, 50)`), []);
      const move = started(esp, `hub.runTime("B", 9000)`);
      runOn(esp, `hub.dc("A", 50); setTimeout(function () { throw new Error("oops"); }, 400)`);
      sim.run(350);
      assert.equal(C.state, "power");
      sim.run(250);
      assert.deepEqual(
        [A.state, B.state, move(), lego.connected],
        ["float", "float", ["stopped"], true],
      );
      runOn(esp, `hub.mode("C", 0, 50)`);
      assert.equal(settled(`hub.dc("A", 50)`), "stopped");
      sim.run(100);
      assert.deepEqual([A.state, C.state], ["float", "float"]);
      assert.equal(settled(`resumeMotors(), hub.dc("A", 50)`), "done");
      // What is sent meanwhile must not keep the link up.
      settled(
        "setInterval(function () { hub.setLedColor(1); hub.write([5, 0, 1, 6, 5]); }, 10), hub.close()",
        500,
      );
      runOn(esp, "clearInterval()");
      sim.run(200);
      assert.deepEqual([lego.messages.at(-1), lego.connected], ["0800810011510000", false]);
      assert.equal(settled("(hub = new SmartHub()).connect()"), true);
    });

    it("tells of its button, battery, alerts and cables, and colours its light", async () => {
      const { sim, esp, settled, lego, A } = await startHub(engine, { battery: 80 });
      const events = recordEvents(esp, "hub", ["button", "battery", "alert", "attach", "detach"]);
      assert.equal(settled("hub.disconnect(), hub.connect()"), true);
      sim.run(400);
      events();
      lego.setButton(true);
      lego.battery = 79;
      lego.alert(1);
      lego.unplug("A");
      lego.plug("A", A);
      sim.run(200);
      assert.deepEqual(events(), [
        ["button", true],
        ["battery", 79],
        ["alert", 1, true],
        ["detach", "A"],
        ["attach", "A", 46],
      ]);
      assert.deepEqual(esp.evaluate("[hub.battery(), hub.buttonPressed(), hub.deviceType(1)]"), [
        79,
        true,
        46,
      ]);
      assert.deepEqual([settled("hub.setLedRgb(0x0180ff)"), lego.led], ["done", 0x0180ff]);
      assert.deepEqual([settled("hub.setLedColor(9)"), lego.led], ["done", 0xff0000]);
    });

    it("reads modes and the motion sensor, also after a new link", async () => {
      const { sim, esp, settled, lego, A } = await startHub(engine);
      Object.assign(lego, {
        acceleration: [0, -500, 866],
        angularVelocity: [7, 0, -90],
        orientation: [10, 20, 30],
      });
      A.angle = 400;
      assert.deepEqual([settled(`hub.mode("A", 3)`), settled(`hub.mode("A", 2)`)], [[40], [400]]);
      const read = () =>
        esp.evaluate(`[hub.get("A"), hub.accelerometer(), hub.gyroscope(), hub.orientation()]`);
      read();
      sim.run(500);
      sim.radio.dropLink("esp");
      sim.run(30);
      assert.deepEqual(read(), [null, null, null, null]);
      sim.run(1500);
      assert.deepEqual(read(), [
        [400],
        { x: 0, y: -500, z: 866 },
        { x: 7, y: 0, z: -90 },
        { x: 10, y: 20, z: 30 },
      ]);
    });

    it("reads colour, distance and force sensors, and tells a fault from nothing seen", async () => {
      const ports = {
        A: legoSensor("color"),
        B: legoSensor("distance"),
        C: legoSensor("force"),
        D: legoSensor("boost"),
      };
      const { sim, esp, settled, lego, A, B, C, D } = await startHub(engine, { ports });
      const all = `Promise.all([
        new LegoColorSensor(hub, "A").color(), new LegoColorSensor(hub, "A").reflection(), new LegoColorSensor(hub, "A").ambient(),
        new LegoDistanceSensor(hub, "B").distance(), new LegoForceSensor(hub, "C").force(), new LegoForceSensor(hub, "C").touched(),
        new LegoColorSensor(hub, "D").color(), new LegoDistanceSensor(hub, "D").distance()])`;
      assert.deepEqual(settled(all), [null, 0, 0, null, 0, false, null, null]);
      Object.assign(A, { color: "red", reflection: 40, ambient: 7 });
      Object.assign(D, { color: "green", distance: 107 });
      [B.distance, C.force] = [1234, 2.5];
      sim.run(100);
      assert.deepEqual(settled(all), ["red", 40, 7, 1234, 2.5, true, "green", 107]);
      assert.match(
        settled(`new LegoForceSensor(hub, "A").force()`),
        /port A has a device of type 61, not a force/,
      );
      lego.unplug("B");
      sim.run(100);
      const distance = `new LegoDistanceSensor(hub, "B").distance()`;
      runOn(esp, `for (var n = 1; n < 8; n++) ${distance}.then(String, function () {})`);
      const last = started(esp, distance);
      assert.match(settled(distance, 100), /8 readings are waiting already/);
      sim.run(5000);
      assert.match(last()[0], /no device at port B/);
      assert.equal(settled(`new LegoColorSensor(hub, "D").reflection()`), 0);
    });

    it("chooses a hub by name, address or model, and never a remote", async () => {
      const devices = {
        remote: legoRemote({ name: "remote" }),
        crane: legoHub({ name: "crane", hubName: "Crane", address: "90:84:2b:00:00:01 public" }),
        truck: legoHub({ name: "truck", hubName: "Truck" }),
        train: legoHub({ name: "train", model: "city" }),
      };
      const { sim, esp, settled } = await startAmong(engine, devices, "");
      for (const [options, expected] of [
        [`name: "Truck"`, "truck"],
        [`name: "90:84:2B:00:00:01"`, "crane"],
        [`model: "city"`, "train"],
      ]) {
        assert.equal(settled(`(hub = new SmartHub({ ${options} })).connect()`), true);
        sim.run(200);
        assert.deepEqual(
          Object.keys(devices).filter((name) => sim.device(devices[name]).connected),
          [expected],
        );
        assert.equal(settled("hub.setLedColor(6)"), "done");
        if (expected === "train") {
          runOn(esp, "hub.acc()");
          sim.run(5100);
          assert.match(thrownBy(esp, "hub.acc()"), /no motion sensor/);
        }
        settled("hub.close()");
      }
      assert.equal(
        settled(`new SmartHub({ name: "Handset" }).connect(undefined, { timeoutMs: 2000 })`),
        false,
      );
      assert.deepEqual(sim.faults, []);
    });

    it("has no promise that starves the timers, or cannot be cancelled", async () => {
      const { sim, esp, A } = await startHub(engine, { ports: { A: legoMotor() } });
      const calls = (port) => [
        ...["dc", "run", "runTime", "runAngle", "runTarget", "resetAngle", "mode"].map(
          (method) => `hub.${method}("${port}", ${method === "mode" ? 2 : 90})`,
        ),
        `hub.brake("${port}")`,
        `hub.waitForPort("${port}")`,
        `hub.mode("${port}", 0, 0)`,
        `new LegoColorSensor(hub, "${port}").color()`,
        `new LegoDistanceSensor(hub, "${port}").distance()`,
        `new LegoForceSensor(hub, "${port}").force()`,
        ...["setLedColor(1)", "setLedRgb(1)", "readProperty(13)"].map((call) => "hub." + call),
        ...["firmwareVersion()", "signalStrength()", "connect()"].map((call) => "hub." + call),
      ];
      // Nothing is at port B, so each of these would wait for 5 s.
      for (const call of calls("B"))
        assert.doesNotMatch("" + cancelled(sim, esp, call), /rejected/);
      for (const call of calls("A")) assertYields(sim, esp, call);
      runOn(esp, `hub.dc("A", 50)`);
      sim.run(200);
      cancelled(sim, esp, `hub.dc("A", 0)`);
      assert.equal(A.state, "float", "a stop goes out even if its wait is cancelled");
      cancelled(sim, esp, "hub.disconnect()");
      assert.equal(cancelled(sim, esp, `hub.connect("nobody")`), false);
      cancelled(sim, esp, "hub.close()");
      for (const call of ["hub.close()", "hub.disconnect()", "hub.connect()", `hub.dc("A", 1)`]) {
        assertYields(sim, esp, call);
      }
      assert.deepEqual(sim.faults, []);
    });

    it("sets up a hub that has restarted, and a motor that is plugged in again, and says so", async () => {
      const { sim, esp, settled, lego, A, B } = await startHub(engine);
      settled(`Promise.all([hub.setLedRgb(0x123456), hub.runTarget("A", 90), hub.mode("B", 3)])`);
      sim.hiccup(lego, "reset", { ms: 500 });
      B.angle = 77;
      sim.run(9000);
      assert.deepEqual([lego.led, esp.evaluate(`hub.get("B")`)], [0x123456, [77]]);
      assert.deepEqual(esp.log.splice(0).sort(), [
        "SmartHub: port 50 is back, and has been set up again.",
        "SmartHub: port A lost its angle, which has been set to 90 again.",
        "SmartHub: port B is back, and has been set up again.",
      ]);
      for (const [target, hiccup] of [
        [-45, () => {}],
        [30, () => (lego.unplug("A"), sim.run(100), lego.plug("A", A), sim.run(300))],
        [60, () => (sim.radio.dropLink("esp"), sim.run(2000))],
      ] as const) {
        hiccup();
        assert.equal(settled(`hub.runTarget("A", ${target})`), "done");
        assertClose(A.angle, target, 3);
      }
    });

    it("keeps to its first hub until told to forget, and warns of two", async () => {
      const devices = { one: legoHub(), two: legoHub() };
      const { sim, esp, settled } = await startAmong(engine, devices, "hub = new SmartHub()");
      assert.equal(settled("hub.connect()"), true);
      const [mine, theirs] = Object.values(devices)
        .map((part) => sim.device(part))
        .sort((a, b) => +b.connected - +a.connected);
      assert.match(esp.log.join(), /^SmartHub: two devices fit/);
      mine.switchOff();
      assert.ok(!sim.runUntil(() => theirs.connected, 8000));
      runOn(esp, "hub.forget()");
      assert.ok(sim.runUntil(() => theirs.connected, 2000));
    });

    it("asks a hub of another name only once", async () => {
      const other = legoHub({ hubName: "Crane" });
      const { sim } = await startAmong(engine, { other }, `new SmartHub({ name: "Truck" })`);
      sim.run(12_000);
      assert.deepEqual(sim.device(other).messages, ["0500010105"]);
    });

    it("refuses bad arguments, and sends nothing", async () => {
      const { sim, esp, lego } = await startHub(engine);
      sim.run(600);
      lego.messages.length = 0;
      for (const call of [
        `dc("E", 1)`,
        "dc(0, 1)",
        "dc(1.5, 1)",
        "dc(1, NaN)",
        `dc(1, "5")`,
        "run(1, 5, 100)",
        "run(1, 5, { maxPower: 101 })",
        "run(1, 5, { acceleration: 10001 })",
        "runTime(1, 32768)",
        "runTime(1, 9, { stopAction: 7 })",
        "runAngle(1, 90, 50)",
        "runAngle(1, 90, { speed: 0 })",
        "runTarget(1, Infinity)",
        "setLedColor(11)",
        "mode(1, 256)",
        "write([1])",
      ]) {
        assert.match(thrownBy(esp, "hub." + call) ?? call, /^(SmartHub|LEGO): /);
      }
      sim.run(200);
      assert.deepEqual(lego.messages, []);
    });

    it("outlasts random messages", async () => {
      const { sim, esp, settled, lego } = await startHub(engine);
      runOn(
        esp,
        `motor = new LegoMotor(hub, 1); hub.on("error", function () {});
        setInterval(function () { hub.get(2); hub.unpackData(3); hub.battery(); motor.angle(); }, 100)`,
      );
      const random = new Random(1);
      const pick = (list) => list[random.integer(0, list.length - 1)];
      for (let count = 0; count < 200; count++) {
        const body = Array.from({ length: random.integer(0, 8) }, () =>
          pick([0, 1, 2, 3, 6, 128, random.integer(0, 255)]),
        );
        const type = pick([1, 3, 4, 5, 0x44, 0x45, 0x47, 0x82, random.integer(0, 255)]);
        lego.sendRaw(count % 50 === 49 ? body : [body.length + 3, 0, type, ...body]);
        sim.run(10);
      }
      settled("hub.disconnect()");
      assert.deepEqual(
        [settled("hub.connect()"), settled("hub.runAngle(4, 90)"), sim.faults],
        [true, "done", []],
      );
    });
  });
});

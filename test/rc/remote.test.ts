import assert from "node:assert/strict";
import { rcApp, uartCentral, uartPeripheral } from "../../tools/sim/index.ts";
import { startHubs } from "../ble/support.ts";
import { onEachEngine } from "../support/engines.ts";
import { recordEvents, runOn, thrownBy } from "../support/library.ts";

const throttle = (hub) => hub.evaluate("rc.controllerState(3)");
const push = (hub, value) => runOn(hub, `rc.setStick(3, ${value}); rc.transmit()`);

describe("remote control", () => {
  onEachEngine((engine) => {
    for (const [way, from, to] of [
      ["a connection", "", ""],
      ["broadcast", "transport: fromBroadcast,", "transport: toBroadcast,"],
    ]) {
      describe(`over ${way}`, () => {
        async function driving(options = "", setting = {}, remoteOptions = "") {
          const sim = await startHubs(
            engine,
            {
              car: `rc = new RCReceiver({ name: "car", ${from} ${options} })`,
              remote: `rc = new RCTransmitter({ name: "car", ${to} ${remoteOptions} })`,
            },
            setting,
          );
          const [car, remote] = sim.hubs;
          push(remote, 100);
          sim.run(1500);
          return { sim, car, remote, events: recordEvents(car, "rc", ["failsafe", "active"]) };
        }

        for (const board of ["ESP32", "ESP32S3_IDF4", "JOLTJS"]) {
          it(`holds a steady state and follows the newest on ${board}, at 10 % loss`, async () => {
            const { sim, car, remote, events } = await driving("", { board, loss: 0.1 });
            sim.run(3000);
            assert.equal(throttle(car), 100);
            runOn(remote, "for (var v = 0; v <= 50; v++) { rc.setStick(3, -v); rc.transmit(); }");
            sim.run(200);
            assert.deepEqual([throttle(car), events(), sim.faults], [-50, [], []]);
          });
        }

        it("goes neutral after 300 ms of silence, and comes back", async () => {
          const { sim, car, events } = await driving();
          sim.radio.cut("remote");
          sim.run(190);
          assert.equal(throttle(car), 100);
          sim.run(120);
          assert.deepEqual([throttle(car), events()], [0, [["failsafe", "silence"]]]);
          sim.radio.restore();
          sim.run(400);
          assert.deepEqual([throttle(car), events()], [100, [["active"]]]);
        });

        it("takes another failsafe time", async () => {
          const { sim, car } = await driving("failsafeMs: 2000");
          sim.radio.cut("remote");
          sim.run(1800);
          assert.equal(throttle(car), 100);
          sim.run(300);
          assert.equal(throttle(car), 0);
        });

        it("goes neutral, and stays so, when the remote's program hangs", async () => {
          const { sim, car, remote, events } = await driving();
          runOn(remote, "clearInterval()");
          sim.run(4000);
          assert.deepEqual([throttle(car), events()], [0, [["failsafe", "silence"]]]);
        });

        it("goes neutral when the remote's program throws", async () => {
          const { sim, car, remote } = await driving();
          runOn(remote, `setTimeout(function () { throw new Error("oops"); }, 0)`);
          sim.run(200);
          assert.equal(throttle(car), 0);
        });

        const poll = (ms, value = "100") =>
          `poller = setInterval(function () { rc.setStick(3, ${value}); rc.transmit(); }, ${ms})`;

        for (const [what, program] of [
          ["a steady stick", poll(30)],
          ["a noisy stick", poll(30, "90 + 2 * Math.random()")],
          [
            "a stick that never repeats",
            "n = 0; " + poll(50, "90 + [0, 1, 9, 8, 2, 3, 7, 6][n++ % 8]"),
          ],
          ["a stick twice a second", poll(500)],
          ["without transmit()", poll(30).replace("rc.transmit();", "")],
        ]) {
          it(`goes neutral for good within 1 s after a program stops polling ${what}`, async () => {
            const { sim, car, remote } = await driving();
            runOn(remote, program);
            sim.run(3000);
            assert.deepEqual([throttle(car) >= 90, remote.log], [true, []]);
            runOn(remote, "clearInterval(poller)");
            sim.run(1000);
            assert.equal(throttle(car), 0);
            assert.match(remote.log.join(), /has set no control for 700 ms/);
            runOn(remote, "rc.setButton(1, true); rc.transmit()");
            sim.run(1000);
            assert.deepEqual(car.evaluate("rc.controllerState(3, 8)"), [0, 1]);
          });
        }

        it("holds the state of a program that sends only on change, however often", async () => {
          const { sim, car, remote } = await driving();
          for (let value = 0; value <= 60; value += 2) {
            push(remote, value);
            runOn(remote, "rc.transmit()");
            sim.run(50);
          }
          sim.run(1000);
          for (let change = 0; change < 24; change++) {
            runOn(remote, `rc.setButton(1, ${change % 2 === 0}); rc.transmit()`);
            sim.run(change % 2 ? 120 : 30);
          }
          sim.run(1000);
          assert.deepEqual([throttle(car), remote.log], [60, []]);
        });

        it("goes by maxAgeMs instead, if that is given", async () => {
          const strict = await driving("", {}, "maxAgeMs: 2000");
          assert.equal(throttle(strict.car), 100);
          strict.sim.run(1000);
          assert.equal(throttle(strict.car), 0);
          const lax = await driving("", {}, "maxAgeMs: Infinity");
          runOn(lax.remote, poll(30));
          lax.sim.run(1000);
          runOn(lax.remote, "clearInterval(poller)");
          lax.sim.run(1500);
          assert.equal(throttle(lax.car), 100);
        });

        it("obeys only listed addresses", async () => {
          const listed = await driving(`allow: ["24:0a:c4:00:00:02"]`);
          const other = await driving(`allow: ["24:0a:c4:00:00:09"]`);
          assert.deepEqual([throttle(listed.car), throttle(other.car)], [100, 0]);
        });

        it("goes neutral and leaves no timer when closed", async () => {
          const { sim, car, remote } = await driving();
          for (const hub of [car, remote]) runOn(hub, "rc.close(); rc.close()");
          sim.run(500);
          assert.equal(throttle(car), 0);
          for (const name of ["car", "remote"]) {
            const { advertising, scanning } = sim.radio.status(name);
            assert.deepEqual([advertising, scanning], [undefined, false]);
          }
          assert.deepEqual(sim.faults, []);
        });
      });
    }

    it("repeats a polled state just after a reading, and at least every keepAliveMs", async () => {
      const programs = {
        car: "rc = new RCReceiver()",
        remote: `sent = []; rc = new RCTransmitter({ transport: function () { return {
          connected: true, sendLatest: function () { sent.push([getTime(), !!global.isReading]); } }; } })`,
      };
      const sim = await startHubs(engine, programs);
      const remote = sim.hub("remote");
      for (const isPolled of [false, true]) {
        if (isPolled) {
          runOn(
            remote,
            "setInterval(function () { isReading = 1; rc.transmit(); isReading = 0; }, 33)",
          );
        }
        sim.run(200);
        runOn(remote, "sent = []");
        sim.run(400);
        const sent = remote.evaluate<[number, boolean][]>("sent");
        const gaps = sent.slice(1).map(([time], index) => 1000 * (time - sent[index][0]));
        assert.ok(gaps.length > 2 && gaps.every((ms) => ms > 60 && ms < 87), `${gaps}`);
        assert.ok(sent.every(([, wasReading]) => wasReading === isPolled));
      }
    });

    it("obeys nobody while a stranger shares a broadcasting hub with its listed remote", async () => {
      const stranger = uartCentral({ autoConnect: false });
      const sim = await startHubs(
        engine,
        {
          car: `rc = new RCReceiver({ allow: ["24:0a:c4:00:00:02"] });
                new RCTransmitter({ name: "trailer", transport: toBroadcast })`,
          remote: `rc = new RCTransmitter({ name: "robot" })`,
        },
        { devices: { stranger } },
      );
      const [car, remote] = sim.hubs;
      push(remote, 100);
      assert.ok(sim.runUntil(() => sim.radio.phase("remote") === "traffic", 1500));
      sim.run(200);
      assert.equal(throttle(car), 100);
      const events = recordEvents(car, "rc", ["failsafe", "rejected"]);
      sim.device(stranger).connect(sim.radio.status("car").address, () => {});
      sim.run(500);
      assert.equal(throttle(car), 0);
      assert.deepEqual(
        events().map(([name]) => name),
        ["failsafe", "rejected"],
      );
    });

    it("goes neutral at once on a disconnect, and stays aligned for a busy receiver", async () => {
      const phone = rcApp();
      const sim = await startHubs(engine, { car: "rc = new RCReceiver()" }, { devices: { phone } });
      const car = sim.hub("car");
      runOn(
        car,
        `seen = {};
         rc.on("state", function () { seen[rc.controllerState()] = 1; });
         setInterval(function () { var end = getTime() + 0.11; while (getTime() < end); }, 150)`,
      );
      const events = recordEvents(car, "rc", ["failsafe"]);
      sim.device(phone).set({ leftX: 1, rightY: -60, leftSlider: 300 });
      sim.device(phone).press(8);
      sim.run(3000);
      assert.deepEqual(car.evaluate("Object.keys(seen)"), ["1,0,0,-60,0,0,300,0,128"]);
      sim.radio.dropLink("car");
      sim.run(150);
      assert.deepEqual(events(), [["failsafe", "disconnect"]]);
    });

    for (const [pairing, runMs] of [
      ["decline", 7000],
      ["ignore", 35_000],
    ]) {
      it(`keeps the link to a phone whose answer to pairing is to ${pairing} it`, async () => {
        const phone = rcApp({ pairing });
        const sim = await startHubs(
          engine,
          { car: "rc = new RCReceiver()" },
          { devices: { phone } },
        );
        sim.device(phone).sending = false;
        const events = recordEvents(sim.hub("car"), "rc", ["disconnect"]);
        sim.run(runMs);
        assert.deepEqual([events(), sim.device(phone).connected], [[], true]);
      });
    }

    it("hides the receiver's keep-alive from a transmitter's program", async () => {
      const programs = {
        car: "rc = new RCReceiver()",
        remote: `rc = new RCTransmitter({ name: "robot" })`,
      };
      const sim = await startHubs(engine, programs);
      const events = recordEvents(sim.hub("remote"), "rc", ["data"]);
      sim.run(3000);
      runOn(sim.hub("car"), `rc.showText("hi")`);
      sim.run(200);
      assert.deepEqual(events(), [["data", "Thi"]]);
    });

    it("shows text, speaks and moves sliders in the app", async () => {
      const phone = rcApp();
      const sim = await startHubs(engine, { car: "rc = new RCReceiver()" }, { devices: { phone } });
      sim.run(1500);
      const car = sim.hub("car");
      runOn(car, `rc.showText("x".repeat(30)); rc.speak("Wall"); rc.setSlider(7, -999)`);
      sim.run(300);
      const { status, spoken, controls } = sim.device(phone);
      assert.deepEqual([status, spoken, controls.rightSlider], ["x".repeat(19), ["Wall"], -360]);
      assert.match(thrownBy(car, `rc.showImage("123")`), /five rows/);
    });

    it("is taken by broadcast while the hub is a central, from one remote of two", async () => {
      const peer = uartPeripheral();
      const remote = (name) =>
        `rc = new RCTransmitter({ name: "${name}", transport: toBroadcast })`;
      const sim = await startHubs(
        engine,
        {
          car: `rc = new RCReceiver({ name: "car", transport: fromBroadcast });
                uart = new UARTCentral({ name: "robot" });
                rc.on("state", function () { uart.writeline(rc.controllerState(3)); })`,
          own: remote("car"),
          other: remote("car2"),
          twin: "",
        },
        { devices: { peer } },
      );
      push(sim.hub("other"), -5);
      sim.run(1500);
      push(sim.hub("own"), 42);
      runOn(sim.hub("twin"), remote("car"));
      push(sim.hub("twin"), -7);
      sim.run(2000);
      assert.deepEqual([sim.device(peer).text, sim.faults], ["42\n", []]);
      assert.match(thrownBy(sim.hub("car"), `rc.showText("hi")`), /nothing can be sent back/);
    });

    it("refuses the wrong kind of control or value", async () => {
      const hub = (await startHubs(engine, { hub: "rc = new RCTransmitter()" })).hub("hub");
      assert.match(thrownBy(hub, "rc.setStick(6, 1)"), /6 is the wrong kind of control/);
      assert.match(thrownBy(hub, `rc.setStick(0, "5")`), /must be a number, not "5"/);
      assert.match(thrownBy(hub, "new RCTransmitter({ maxAgeMs: 0 })"), /maxAgeMs must be/);
      assert.match(thrownBy(hub, "rc.setTrigger(4, NaN)"), /must be a number, not NaN/);
    });
  });
});

import assert from "node:assert/strict";
import fc from "fast-check";
import { onEachEngine } from "../support/engines.ts";
import { toHex } from "../support/vectors.ts";
import { startProbe } from "./pybricks-probe.ts";

/** A packet on channel 1 with these values, all in hex. */
const packet = (values) => toHex([4 + values.length / 2]) + "ff970301" + values;

describe("Pybricks broadcasts", () => {
  onEachEngine((engine) => {
    let probe: Awaited<ReturnType<typeof startProbe>>;
    beforeEach(async () => {
      probe = await startProbe(engine);
      probe.hub.evaluate("tune(1)");
    });
    afterEach(() => assert.deepEqual(probe.sim.faults, []));

    it("sends a number as an int if it can, and falls silent when closed", () => {
      const { sim, hub, heard } = probe;
      hub.evaluate("broadcast(1); broadcast([-2147483648, 2147483648, 0.5, -32769, false])");
      sim.run(200);
      assert.equal(heard.at(-1), packet("6400000080840000004f840000003f64ff7fffff40"));
      hub.evaluate("tune()");
      sim.run(30);
      heard.length = 0;
      sim.run(300);
      assert.deepEqual(heard, []);
    });

    it("falls silent after an uncaught error", () => {
      const { sim, hub, heard } = probe;
      hub.evaluate("broadcast(1); setTimeout(function () { throw 1; }, 100)");
      sim.run(130);
      assert.ok(heard.splice(0).length > 0);
      hub.evaluate("broadcast(2)");
      sim.run(300);
      assert.deepEqual([heard, hub.faults.splice(0).length], [[], 1]);
    });

    it("falls silent when a program that polls stops, but not for one that sends on change", () => {
      const { sim, hub, heard } = probe;
      const isOnAir = () => (heard.splice(0), sim.run(100), heard.length > 0);
      hub.evaluate("broadcast(1); setTimeout(broadcast, 200, 2)");
      sim.run(1500);
      assert.ok(isOnAir());
      hub.evaluate("poll = setInterval(broadcast, 50, 100)");
      sim.run(1000);
      hub.evaluate("clearInterval(poll)");
      sim.run(900);
      assert.ok(!isOnAir());
      assert.match(
        hub.log.join(),
        /^PybricksBroadcaster: the program has given no data for 700 ms/,
      );
      hub.evaluate("tune(1, 300); broadcast(1)");
      assert.ok(isOnAir());
      sim.run(400);
      assert.ok(!isOnAir());
    });

    for (const [kind, addresses] of Object.entries({
      lasting: ["c0:00:00:00:00:01 public", "c0:00:00:00:00:02 public"],
      private: ["11:00:00:00:00:01 random", "22:00:00:00:00:02 random"],
    })) {
      it(`keeps to the first of two hubs with ${kind} addresses, until told to forget`, async () => {
        const { sim, hub, lego, other, advertise } = await startProbe(engine, addresses);
        hub.evaluate("tune(1)");
        advertise(packet("006101"), 300);
        other.advertise(Buffer.from(packet("006102"), "hex"));
        sim.run(500);
        lego.switchOff();
        sim.run(1500);
        assert.match(hub.log.join("|"), /^data 1\|PybricksObserver 1: two devices fit.*\|silence$/);
        hub.evaluate("forget()");
        sim.run(200);
        assert.equal(hub.evaluate("observe()"), 2);
      });
    }

    it("takes a Pybricks hub that restarts under a new private address", async () => {
      const addresses = ["11:00:00:00:00:01 random", "22:00:00:00:00:02 random"];
      const { sim, hub, lego, other, advertise } = await startProbe(engine, addresses);
      hub.evaluate("tune(1)");
      advertise(packet("006101"), 300);
      lego.switchOff();
      other.advertise(Buffer.from(packet("006102"), "hex"));
      sim.run(1300);
      assert.deepEqual(hub.log, ["data 1", "silence", "data 2"]);
    });

    it("reports each change once, and forgets after a second of silence", () => {
      const { sim, hub, lego, advertise } = probe;
      advertise(packet("006105"), 1500);
      advertise(packet("0040"));
      advertise("07ff970302006109");
      assert.equal(hub.evaluate("observe()"), false);
      assert.ok(hub.evaluate<number>("strength()") < 0);
      lego.stopAdvertising();
      sim.run(1030);
      assert.ok(hub.evaluate("observe() === undefined && strength() === undefined"));
      assert.deepEqual(hub.log, ["data 5", "data false", "silence"]);
    });

    it("ignores packets that do not parse exactly", () => {
      const values = [
        "00",
        "0061016102",
        "610100",
        "6201",
        "63010203",
        "8201ff",
        "2100",
        "e0",
        "a561",
      ];
      const legoHub = "02010609ff9703018006006100";
      for (const hex of [...values.map(packet), legoHub, packet("6101") + "00"])
        probe.advertise(hex);
      assert.deepEqual(probe.hub.log, []);
    });

    it("survives any values", () => {
      for (const bytes of fc.sample(fc.uint8Array({ maxLength: 26 }), { seed: 1, numRuns: 60 })) {
        probe.advertise(packet(toHex(bytes)));
      }
      probe.advertise(packet("006107"));
      assert.equal(probe.hub.evaluate("observe()"), 7);
    });

    it("refuses other channels and other values", () => {
      for (const value of ["null", "[[1]]", "{}"]) {
        assert.throws(() => probe.hub.evaluate(`broadcast(${value})`), /send numbers, strings/);
      }
      for (const channel of [256, -1, 0.5]) {
        assert.throws(
          () => probe.hub.evaluate(`tune(${channel})`),
          /channel must be a whole number from 0 to 255/,
        );
      }
    });
  });
});

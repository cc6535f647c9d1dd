import assert from "node:assert/strict";
import { startHubs } from "../ble/support.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn } from "../support/library.ts";

const REMOTE = `
  rc = new RCTransmitter({ transport: function () { return {
    connected: true, sendLatest: function (packet) { global.throttle = packet.charCodeAt(3); } }; } });
  seed = 1; last = 0;
  noise = function (size) { seed = seed * 75 % 65537; return size * (seed / 32768 - 1); };
  whole = function (size) { return Math.round(noise(size)); };
  send = function (value) { rc.setStick(3, value); rc.transmit(); };
  onChange = function (value, by) { if (Math.abs(value - last) > (by || 0)) send(last = value); }`;

/** What each program does at beat `n`, every 33 ms, and for how many ms. */
const pollers = {
  "a stick with much noise": ["send(80 + whole(8))", 1500],
  "two raw sticks": ["rc.setStick(0, noise(2)); send(80 + noise(2))", 1500],
  "a raw stick, for long": ["send(80 + noise(2))", 4000],
  "a raw stick on its way": ["send(60 + 35 * Math.sin(n / 12) + noise(2))", 2500],
  "a raw stick at its end": ["send(Math.min(100, 60 + noise(1) + 5 * Math.max(0, n - 70)))", 3200],
  "a noisy trigger": ["rc.setTrigger(4, 100 + whole(20)); send(80)", 1500],
} as const;

const senders = {
  "a ramp": "onChange(Math.min(80, 2 * n))",
  "a slow ramp in steps finer than a percent": "onChange(70 + Math.min(n, 70) / 10)",
  "a jitter that ends": "onChange(n < 70 ? 60 + whole(2) : 60)",
  "much noise, and then the end": "onChange(n < 70 ? 60 + whole(8) : 100)",
  "raw noise, and then an end at 70":
    "onChange(Math.min(70, 40 + noise(1) + 3 * Math.max(0, n - 60)))",
  "a waggle, with a dead band": "onChange(50 + 30 * Math.sin(Math.min(n, 70) / 4) + whole(1), 2)",
  "a raw reading that keeps crossing the program's own dead zone":
    "var raw = 40 * Math.sin(Math.min(n, 72) / 5);" +
    "if (Math.abs(raw - last) > 4) last = raw, send(Math.abs(raw) < 12 ? 0 : raw)",
  "a dead band that noise crosses now and then": "onChange(60 + whole(1) + whole(1), 2)",
  "a wiggle that the program makes up": "if (n < 70) send(n % 2 ? 70 : 80)",
  "a transmit that follows a beat later": "if (n < 70) n % 2 ? rc.transmit() : rc.setStick(3, n)",
};

describe("a transmitter's watch on its program", () => {
  onEachEngine((engine) => {
    const some = (cases) => Object.entries(cases).slice(0, engine === "node" ? undefined : 1);

    async function run(beat, ms) {
      const sim = await startHubs(engine, { remote: REMOTE });
      const [hub] = sim.hubs;
      runOn(hub, `var n = 0; global.loop = setInterval(function () { n++; ${beat}; }, 33)`);
      sim.run(ms);
      return { sim, hub };
    }

    for (const [name, [beat, ms]] of some(pollers) as [string, [string, number]][]) {
      it(`goes neutral within 1 s of the last poll of ${name}`, async () => {
        const { sim, hub } = await run(beat, ms);
        assert.ok(hub.evaluate<number>("throttle") > 0);
        runOn(hub, "clearInterval(loop)");
        sim.run(900);
        assert.equal(hub.evaluate("throttle"), 0);
        assert.match(hub.log.join(), /has set no control for 700 ms/);
      });
    }

    for (const [name, beat] of some(senders)) {
      it(`keeps what was sent on change: ${name}`, async () => {
        const { sim, hub } = await run(beat, 3600);
        assert.deepEqual(
          [hub.evaluate<number>("throttle") > 0, hub.log, sim.faults],
          [true, [], []],
        );
      });
    }
  });
});

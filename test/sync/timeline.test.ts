import assert from "node:assert/strict";
import fc from "fast-check";
import { BlePeer } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";

const MOTOR = 23;

// Each test makes its timelines through `evaluate`, so that one build serves all.
const source = `
  import { UARTCentral, UARTPeripheral } from "espruino-robot-tools/ble";
  import { resumeMotors } from "espruino-robot-tools/board";
  import { DCMotor } from "espruino-robot-tools/motion";
  import { TimelineFollower, TimelineLeader } from "espruino-robot-tools/sync";
  const all: any = globalThis;
  Object.assign(all, {
    resumeMotors,
    invite: () => void new UARTPeripheral({ name: "head" }),
    seek: () => void new UARTCentral({ name: "lure", restartOnJam: true }),
    lead(options: any) {
      const line = (all.line = new TimelineLeader<string>(options));
      all.act = {
        pause: () => line.pause(), resume: () => line.resume(), reverse: () => line.reverse(),
        reset: () => line.reset(), close: () => line.close(),
        set: (name: string, value: number) => line.setValue(name, value),
      };
      all.state = () => [line.time, line.rate, line.paused, line.value("a"), line.value("d")];
    },
    follow(options: any) {
      const line = (all.line = new TimelineFollower<string>(options));
      const motor = new DCMotor({ pwm: ${MOTOR}, direction: 19 });
      setInterval(() => motor.dc(50), 250);
      line.on("active", () => console.log("active"));
      line.on("failsafe", () => console.log("failsafe"));
      all.act = { close: () => line.close(), forget: () => line.forget() };
      all.state = () => [line.time, line.rate, line.paused, line.value("a"), line.value("d")];
      all.quality = () => [line.isActive(), line.loss(), "" + line.errorMs()];
    },
  });`;

const optionsOf = (options) =>
  JSON.stringify({ name: "robot", values: ["a", "b", "c", "d"], ...options });
const lead = (hub, options = {}) => hub.evaluate(`lead(${optionsOf(options)})`);
const follow = (hub, options = {}) => hub.evaluate(`follow(${optionsOf(options)})`);
/** A hub that is busy can only be read when it is done. This gives how much later that is. */
const lateness = new WeakMap<object, () => number>();
const stopwatch = (world) => ({
  kind: "stopwatch",
  snapshot: () => ({}),
  ahead: (name) => world.hub(name).clock.now - world.clock.now,
});
function timeOf(hub): number {
  const [time, rate] = hub.evaluate("[line.time, line.paused ? 0 : line.rate]");
  return time - Math.round((rate * lateness.get(hub)!()) / 1000);
}
const stranger = (world) => new BlePeer(world);

describe("the shared timeline", () => {
  onEachEngine((engine) => {
    async function start({
      loss = 0,
      extra = {},
      leading = {},
      following = {},
      cpu = undefined,
    } = {}) {
      const hubs = {
        leader: { source, clockPpm: -100, uptimeMs: 62_000 },
        follower: { source, clockPpm: 100, uptimeMs: 5_000_000_000 },
        ...extra,
      };
      const sim = await simulateSource(hubs, {
        engine,
        loss,
        cpu,
        devices: { stranger, stopwatch },
      });
      for (const hub of sim.hubs) lateness.set(hub, () => sim.device(stopwatch).ahead(hub.name));
      const [leader, follower] = sim.hubs;
      const packets: Uint8Array[] = [];
      sim.radio.onPacket(({ from, value }) => from === "leader" && packets.push(value));
      if (loss) sim.radio.scanDelayMs = 10;
      sim.run(400);
      packets.length = 0;
      lead(leader, leading);
      follow(follower, following);
      const error = () => Math.abs(timeOf(follower) - timeOf(leader));
      const isRunning = () => follower.pin(MOTOR).duty > 0;
      /** Runs for `ms`, and gives what `read` gave at each step. */
      const watch = <Value>(ms, stepMs, read: () => Value) =>
        Array.from({ length: ms / stepMs }, () => (sim.run(stepMs), read()));
      return { sim, leader, follower, packets, error, isRunning, watch };
    }

    it("keeps step on a bad radio, without a jump, and knows how well", async () => {
      const { sim, leader, follower, watch } = await start({ loss: 0.3 });
      sim.runUntil(() => follower.log.length > 0, 1000);
      const samples = watch(20_000, 40, () => [timeOf(follower), timeOf(leader)]);
      const steps = samples.slice(1).map(([time], at) => time - samples[at][0]);
      assert.ok(
        Math.min(...steps) >= 37 && Math.max(...steps) <= 46,
        `steps ${[...new Set(steps)]}`,
      );
      const worst = Math.max(...samples.slice(250).map(([time, truth]) => Math.abs(time - truth)));
      const [isActive, loss, errorMs] = follower.evaluate<number[]>("quality()");
      assert.ok(worst <= 8, `off by ${worst}`);
      assert.ok(+errorMs >= worst / 2 && +errorMs < 10, `estimated ${errorMs}, really ${worst}`);
      assert.ok(isActive && loss > 0.005 && loss < 0.12, `loss ${loss}`);
      assert.deepEqual([follower.log, sim.faults], [["active"], []]);
    });

    it("is not behind a leader that is slow, however slow", async () => {
      const extra = { leader: { source, cpu: 120 } };
      const { sim, leader, follower, watch } = await start({ extra });
      sim.run(12_000);
      const errors = watch(3000, 100, () => timeOf(follower) - timeOf(leader));
      assert.ok(Math.max(...errors.map(Math.abs)) <= 5, `off by ${errors}`);
    });

    it("spends little on strangers' advertisements", async () => {
      const { sim, follower } = await start();
      sim.run(2000);
      const alone = follower.loadPercent;
      sim.radio.strangers = 100;
      sim.run(3000);
      const added = follower.loadPercent - alone;
      assert.ok(added > 5 && added <= 15, `${added} % more`);
    });

    it("makes each change on all hubs together", async () => {
      // A hub that takes no time can be asked at any moment.
      const { sim, leader, follower, watch } = await start({ cpu: "free" });
      sim.run(5000);
      for (const [change, index, expected] of [
        ["line.rate = 2500", 1, 2500],
        ["act.reverse()", 1, -2500],
        ["act.pause()", 2, true],
        ["act.set('a', -12.6)", 3, -13],
        ["act.set('d', 1e6)", 4, 32767],
        ["line.time = 123456789", 0, 123456789],
        ["act.reset()", 0, 0],
        ["act.resume()", 2, false],
      ] as const) {
        leader.evaluate(change);
        sim.run(190);
        const states = watch(120, 4, () =>
          [leader, follower].map((hub) => hub.evaluate<number[]>("state()")),
        );
        const [first, second] = [0, 1].map((hub) =>
          states.findIndex((state) => state[hub][index] === expected),
        );
        assert.ok(first > 0 && Math.abs(first - second) <= 1, `${change}: ${first}, ${second}`);
        assert.deepEqual(states.at(-1)![1].slice(1), states.at(-1)![0].slice(1), change);
        if (index)
          assert.ok(
            states.every(([a, b]) => Math.abs(a[0] - b[0]) <= 12),
            change,
          );
        sim.run(600);
      }
    });

    it("makes changes that have no lead at once", async () => {
      const { sim, leader, follower, error } = await start({ leading: { leadMs: 0 } });
      sim.run(3000);
      for (const value of [1, 2, 3, 4, 5]) {
        leader.evaluate(`act.set("a", ${value}); line.time = ${value}e6`);
        sim.run(200);
        assert.ok(follower.evaluate("state()[3]") === value && error() <= 8);
      }
    });

    it("follows a rate that is set at every tick, and a slow one", async () => {
      const { sim, leader, error, watch } = await start({ loss: 0.3 });
      sim.run(6000);
      leader.evaluate(
        "swing = setInterval(function () { line.rate = 1000 * Math.sin(getTime() * 2); }, 20)",
      );
      const errors = watch(5000, 50, error);
      // An update of which every repeat is lost leaves a gap to slew across.
      errors.sort((a, b) => a - b);
      assert.ok(errors[50] <= 6 && errors[99] < 80, errors.join());
      leader.evaluate("clearInterval(swing); line.rate = 0.5; line.time = 0");
      sim.run(5000);
      assert.deepEqual([timeOf(leader), error()], [2, 0]);
    });

    it("slews towards a change that it missed", async () => {
      const { sim, leader, follower, error, watch } = await start();
      sim.run(3000);
      sim.radio.cut("follower");
      leader.evaluate("line.rate = 2000");
      sim.run(550);
      assert.ok(error() > 200);
      sim.radio.restore();
      const times = watch(3000, 20, () => timeOf(follower));
      assert.ok(times.slice(1).every((time, at) => time > times[at] && time - times[at] < 55));
      assert.ok(error() <= 8);
    });

    it("keeps the motors off until it hears the leader, and when it no longer does", async () => {
      const { sim, leader, follower, error, isRunning } = await start();
      sim.radio.cut("follower");
      sim.run(2000);
      assert.deepEqual(follower.evaluate("state().concat(quality())"), [
        0,
        0,
        true,
        0,
        0,
        false,
        1,
        "Infinity",
      ]);
      assert.ok(!isRunning());
      sim.radio.restore();
      assert.ok(sim.runUntil(isRunning, 600) && error() < 50);
      leader.powerOff();
      assert.ok(sim.runUntil(() => !isRunning(), 820));
      assert.ok(!sim.runUntil(isRunning, 1000));
      follower.evaluate("act.close(); act.close()");
      assert.ok(sim.runUntil(isRunning, 300));
      assert.deepEqual(follower.log, ["active", "failsafe"]);
    });

    it("is in step at once after a silence, however old the first packet is", async () => {
      const { sim, error, isRunning } = await start();
      sim.run(4000);
      for (let cut = 0; cut < 5; cut++) {
        sim.radio.cut("follower");
        sim.run(1017);
        sim.radio.restore();
        assert.ok(sim.runUntil(isRunning, 400) && error() <= 4, `off by ${error()}`);
      }
    });

    it("joins boards of both families", async () => {
      const rewired = source.replace(`pwm: ${MOTOR}, direction: 19`, "pwm: 2, direction: 3");
      const extra = {
        leader: { source: rewired, board: "JOLTJS" },
        follower: { source: rewired, board: "ESP32C3_IDF4" },
      };
      const { sim, follower, error } = await start({ extra });
      sim.run(4000);
      assert.ok(error() <= 8, `off by ${error()}`);
      assert.deepEqual([follower.log, sim.faults], [["active"], []]);
    });

    it("can leave the motors on, and then catches up without a jump", async () => {
      const { sim, leader, follower, error, isRunning, watch } = await start({
        following: { stopMotors: false, failsafeMs: 300 },
      });
      sim.run(2000);
      sim.radio.cut("leader");
      leader.evaluate("line.rate = 500");
      sim.run(350);
      assert.deepEqual(follower.log, ["active", "failsafe"]);
      sim.run(1000);
      assert.ok(isRunning() && error() > 400);
      sim.radio.restore();
      const times = watch(6000, 50, () => timeOf(follower));
      assert.ok(times.slice(1).every((time, at) => time > times[at] && time - times[at] < 55));
      assert.ok(error() <= 8);
    });

    it("jumps over a wide gap, so that no joint makes up what it missed", async () => {
      const { sim, leader, error } = await start({ following: { stopMotors: false } });
      sim.run(1500);
      sim.radio.cut("leader");
      leader.evaluate("act.pause()");
      sim.run(3000);
      assert.ok(error() > 2500);
      sim.radio.restore();
      sim.run(500);
      assert.equal(error(), 0);
    });

    it("takes up a leader that restarts, and is taken up after its own restart", async () => {
      const { sim, leader, follower, error, isRunning } = await start();
      for (const offMs of [0, 300, 2000]) {
        sim.run(1500);
        leader.powerOff();
        sim.run(offMs);
        leader.powerOn();
        sim.run(400);
        lead(leader);
        sim.run(2500);
        assert.ok(error() <= 8 && isRunning(), `${error()} after ${offMs} ms off`);
        const estimate = follower.evaluate<number>("+quality()[2]");
        assert.ok(estimate < 60, `estimated ${estimate}`);
      }
      follower.reboot();
      sim.run(1400);
      follow(follower);
      sim.run(2000);
      assert.ok(error() <= 8 && isRunning(), `off by ${error()}`);
    });

    it("falls silent on an uncaught error, and when closed", async () => {
      const { sim, leader, follower } = await start();
      for (const action of [
        "",
        "setTimeout(function () { throw 1; }, 0)",
        "resumeMotors()",
        "act.close()",
      ]) {
        leader.evaluate(action);
        sim.run(1000);
      }
      assert.deepEqual(follower.log, ["active", "failsafe", "active", "failsafe"]);
    });

    it("does not mix with another robot, even of the same name", async () => {
      const { sim, leader, follower, error, isRunning } = await start({ extra: { other: source } });
      sim.radio.cut("leader");
      lead(sim.hub("other"), { name: "robot2", rate: -50 });
      sim.run(1000);
      assert.deepEqual(follower.log, []);
      sim.radio.restore();
      sim.run(1000);
      sim.hub("other").evaluate("act.close()");
      lead(sim.hub("other"), { rate: -50 });
      sim.run(2000);
      assert.ok(error() <= 8);
      leader.powerOff();
      sim.run(2000);
      assert.ok(!isRunning());
      assert.match(follower.log[1], /^TimelineFollower "robot": two devices fit/);
      follower.evaluate("act.forget()");
      assert.ok(sim.runUntil(isRunning, 1000));
      assert.equal(follower.evaluate("line.rate"), -50);
    });

    it("takes one of two leaders that are there from the start, and warns", async () => {
      const { sim, follower } = await start({ extra: { other: source } });
      lead(sim.hub("other"), { rate: -50 });
      sim.run(1000);
      assert.deepEqual(follower.log.map((line) => line.slice(0, 16)).sort(), [
        "TimelineFollower",
        "active",
      ]);
    });

    it("keeps to its leader through a restart after a jam", async () => {
      const { sim, leader, follower, isRunning } = await start({ extra: { other: source } });
      sim.run(1000);
      sim.radio.cut("leader");
      lead(sim.hub("other"), { rate: -50 });
      // A peer that is gone by the time of the connect.
      const lure = sim.device(stranger);
      lure.advertise({ name: "lure", services: ["6e400001-b5a3-f393-e0a9-e50e24dcca9e"] });
      follower.evaluate("seek()");
      assert.ok(sim.runUntil(() => sim.radio.phase("follower") === "connect", 2000));
      lure.switchOff();
      assert.ok(sim.runUntil(() => follower.starts > 1, 8000));
      sim.run(500);
      follow(follower);
      assert.ok(!sim.runUntil(isRunning, 1000));
      sim.radio.restore();
      assert.ok(sim.runUntil(isRunning, 1000));
      assert.ok(Math.abs(timeOf(follower) - timeOf(leader)) < 60);
    });

    it("ignores repeats and stale packets, even from the leader's address", async () => {
      const { sim, leader, follower, packets, error, isRunning } = await start();
      sim.run(3000);
      const old = packets.filter((_, at) => at % 20 === 5);
      // Another hub cannot take that address, so the leader's own firmware sends them.
      const send = (packet) => leader.evaluate(`NRF.setAdvertising([${packet}])`);
      for (const packet of old) {
        send(packet);
        sim.run(170);
        assert.ok(error() <= 8);
      }
      leader.evaluate("clearTimeout()");
      assert.ok(
        sim.runUntil(() => !isRunning(), 900),
        "a hung leader's packet repeats",
      );
      for (const packet of old.reverse()) {
        send(packet);
        sim.run(170);
      }
      assert.deepEqual(follower.log, ["active", "failsafe"]);
    });

    it("is not moved by damaged packets, other versions or noise", async () => {
      const { sim, follower, packets, error } = await start();
      sim.radio.cut("follower", "leader");
      sim.run(200);
      const peer = sim.device(stranger);
      const advertise = (bytes) => {
        peer.advertise(bytes, { intervalMs: 20 });
        sim.run(35);
      };
      const noise = fc.uint8Array({ minLength: 1, maxLength: 31 });
      fc.sample(noise, { seed: 1, numRuns: 30 }).forEach(advertise);
      for (const at of [2, 4, 5, 6]) {
        for (let turn = 0; turn < 8; turn++) advertise(packets.at(-1)!.with(at, 2));
      }
      for (let length = 1; length < 23; length++) advertise(packets.at(-1)!.slice(0, length));
      assert.deepEqual(follower.log, []);
      sim.radio.restore();
      sim.run(2000);
      assert.ok(error() <= 8);
      assert.deepEqual(sim.faults, []);
    });

    it("sends the packet of version 1", async () => {
      const { sim, leader, packets } = await start({
        leading: { rate: -2.5, leadMs: 0 },
        cpu: "free",
      });
      leader.evaluate("act.set('a', 258); act.set('d', -2); line.time = 1e6; act.pause()");
      sim.run(150);
      const hex = Buffer.from(packets.at(-1)!).toString("hex");
      assert.match(hex, /^1eff90055401b7ee4f....00e2412e84800000c0200000010200000000fffe$/);
    });

    it("says so when the leader has other values", async () => {
      const { sim, follower } = await start({ following: { values: ["d", "c", "b", "a"] } });
      sim.run(1000);
      assert.deepEqual(follower.log, [
        "TimelineFollower: the leader has other values. Give both the same list.",
      ]);
    });

    it("leaves the leader connectable, and goes on during the link", async () => {
      const { sim, leader, follower, error } = await start();
      const peer = sim.device(stranger);
      leader.evaluate("invite()");
      peer.scan(({ name, address }) => {
        if (name !== "head") return;
        peer.stopScan();
        peer.connect(address, () => {});
      });
      sim.run(4000);
      assert.equal(peer.connections.length, 1);
      assert.ok(error() <= 8);
      assert.deepEqual([follower.log, sim.faults], [["active"], []]);
    });

    it("refuses bad settings, and keeps the good ones", async () => {
      const { sim, leader } = await start();
      for (const [code, message] of [
        ["lead({})", /needs a name/],
        ["lead({ name: 'x', values: ['a', 'b', 'c', 'd', 'e'] })", /room for 4 values/],
        ["lead({ name: 'x', leadMs: 501 })", /leadMs must be a number from 0 to 500/],
        ["follow({ name: 'x', failsafeMs: 0 })", /failsafeMs must be a number from 200 to 30000/],
        ["line.rate = NaN", /rate must be a finite number/],
        ["line.time = Infinity", /time must be a finite number/],
        ["act.set('a', '1')", /a must be a number/],
        ["act.set('e', 1)", /no value "e"/],
      ] as const) {
        assert.throws(() => leader.evaluate(code), message);
      }
      sim.run(500);
      assert.deepEqual(leader.evaluate("state().slice(1)"), [1000, false, 0, 0]);
    });
  });
});

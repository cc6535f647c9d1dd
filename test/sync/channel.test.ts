import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { serialWire, type WorldPart } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { assertYields, cancelled } from "../support/link-promises.ts";
import { simulateSource } from "../support/sim.ts";

const source = `
  import { UARTCentral, UARTPeripheral } from "espruino-robot-tools/ble";
  import { openSerial, type ByteStream } from "espruino-robot-tools/board";
  import { cancel } from "espruino-robot-tools/helpers";
  import { MessageChannel } from "espruino-robot-tools/sync";
  const streams: Record<string, () => ByteStream> = {
    serial: () => openSerial({ tx: 19, rx: 18 }),
    central: () => new UARTCentral({ name: "robot" }),
    peripheral: () => new UARTPeripheral(),
  };
  const all: any = globalThis;
  all.open = (kind: string, options: any) => {
    const channel = new MessageChannel(streams[kind](), options);
    const listener = (message: unknown) => console.log("got " + JSON.stringify(message));
    channel.on("message", listener);
    all.send = (message: unknown) => channel.send(message).then((result) => console.log(result));
    all.post = (message: unknown) => channel.send(message);
    all.cancel = cancel;
    all.listen = (on: boolean) => channel[on ? "on" : "removeListener"]("message", listener);
    all.close = () => channel.close();
    /** Sends its messages one after another, from a timer of its own. */
    all.writer = (name: string, count: number) => {
      let next = 0;
      const write = () => next < count && all.send([name, next, "0123456789".repeat(next++ % 9)]).then(write);
      setTimeout(write, 1);
    };
  };`;

const PINS = { tx: 19, rx: 18 };
const crossedWire = serialWire({ hub: "a", ...PINS }, { hub: "b", ...PINS });
const got = (hub) =>
  hub.log.filter((line) => line.startsWith("got ")).map((line) => JSON.parse(line.slice(4)));
const results = (hub) => hub.log.filter((line) => !line.startsWith("got "));
const written = (name, count) =>
  Array.from({ length: count }, (_, at) => [name, at, "0123456789".repeat(at % 9)]);

describe("MessageChannel", () => {
  onEachEngine((engine) => {
    async function start({
      kinds = ["serial", "serial"],
      options = {},
      wire = crossedWire as WorldPart,
    } = {}) {
      const sim = await simulateSource({ a: source, b: source }, { engine, devices: { wire } });
      const open = (hub) => {
        sim.run(300);
        hub.evaluate(`open("${kinds[sim.hubs.indexOf(hub)]}", ${JSON.stringify(options)})`);
      };
      sim.hubs.forEach(open);
      const restart = (hub) => (hub.powerOff(), hub.powerOn(), open(hub));
      return { sim, a: sim.hubs[0], b: sim.hubs[1], restart };
    }

    /** Two writers on each hub, whose messages must all arrive in their order. */
    function exchange(sim, count) {
      for (const hub of sim.hubs) hub.evaluate(`writer("x", ${count}); writer("y", ${count})`);
      const done = () => sim.hubs.every((hub) => hub.log.length >= 4 * count);
      assert.ok(sim.runUntil(done, 600_000));
      sim.run(2000);
      for (const hub of sim.hubs) {
        assert.deepEqual(results(hub), Array(2 * count).fill("delivered"));
        for (const name of ["x", "y"]) {
          assert.deepEqual(
            got(hub).filter(([writer]) => writer === name),
            written(name, count),
          );
        }
      }
      assert.deepEqual(sim.faults, []);
    }

    it("carries any JSON over serial, with no byte lost to the firmware", async () => {
      const { sim, a, b } = await start();
      const messages = [
        null,
        0,
        "",
        -1.5,
        [[]],
        { a: { b: true } },
        '\n\t\0\x11"\\',
        "x".repeat(1021),
      ];
      for (const message of messages) {
        a.evaluate(`send(${JSON.stringify(message)}) && 0`);
        sim.runUntil(() => results(a).length > messages.indexOf(message), 10_000);
      }
      assert.deepEqual(got(b), messages);
      for (const hub of sim.hubs) hub.log.length = 0;
      exchange(sim, 10);
      assert.equal(a.lostBytes + b.lostBytes, 0);
    });

    it("delivers exactly once over a wire that drops, changes, adds and repeats bytes", async () => {
      const noisyWire = (world) => {
        const { random } = world;
        const ends = ["a", "b"].map((name) => world.hub(name).serial(PINS));
        ends.forEach((end, index) =>
          end.onData((bytes) => {
            const at = Math.floor(random.between(0, bytes.length));
            const damage = [[], [bytes[at] ^ 4], [10, bytes[at]], [0x13, bytes[at]]][
              Math.floor(random.between(0, 16))
            ];
            const out = damage ? [...bytes].toSpliced(at, 1, ...damage) : [...bytes];
            ends[1 - index].write(random.chance(0.1) ? [...out, ...out] : out);
          }),
        );
        return { kind: "wire", snapshot: () => ({}) };
      };
      exchange((await start({ wire: noisyWire })).sim, 25);
    });

    it("delivers exactly once over BLE, through reconnects and a busy receiver", async () => {
      const { sim, a, b } = await start({ kinds: ["central", "peripheral"] });
      sim.radio.taskAtLinkLoss = "finishes";
      sim.every(1730, () => sim.radio.dropLink("a"));
      sim.every(610, () => sim.hiccup(b, "busy", { ms: 200 }));
      sim.every(970, () => sim.hiccup(a, "busy", { ms: 200 }));
      exchange(sim, 20);
    });

    it("refuses what does not fit, and takes more once there is room", async () => {
      const { sim, a, b } = await start();
      a.evaluate("for (var at = 0; at < 20; at++) send(at); 0");
      sim.run(1000);
      assert.deepEqual(results(a), [...Array(4).fill("full"), ...Array(16).fill("delivered")]);
      a.evaluate(`long = "${"x".repeat(600)}"; send(long); send(long); send(16); 0`);
      sim.run(4000);
      assert.deepEqual(results(a).slice(20), ["full", "delivered", "delivered"]);
      assert.deepEqual(got(b), [...Array(16).keys(), "x".repeat(600), 16]);
      for (const bad of ["undefined", "long + long", "(loop = {}, loop.loop = loop)"]) {
        assert.throws(() => a.evaluate(`send(${bad})`), /must be JSON of up to 1023 bytes/);
      }
      assert.throws(
        () => a.evaluate("open('peripheral', { timeoutMs: 0 })"),
        /timeoutMs must be above 0/,
      );
    });

    it("holds the sender up while nothing listens", async () => {
      const { sim, a, b } = await start();
      b.evaluate("listen(false)");
      a.evaluate("send(1) && 0");
      sim.run(3000);
      assert.deepEqual(a.log, []);
      b.evaluate("listen(true)");
      sim.run(1500);
      assert.deepEqual([a.log, b.log], [["delivered"], ["got 1"]]);
    });

    it("fails on time when the peer is silent, says what is in doubt, and recovers", async () => {
      const { sim, a, b } = await start({ options: { timeoutMs: 2000 } });
      a.evaluate("send(1) && 0");
      sim.run(1000);
      sim.device(crossedWire).cut();
      a.evaluate(`send(2); send("${"x".repeat(50)}"); send(3); 0`);
      sim.run(1990);
      assert.equal(a.log.length, 1);
      sim.run(20);
      sim.device(crossedWire).connect();
      a.evaluate("send(4) && 0");
      sim.run(1000);
      assert.deepEqual(a.log, ["delivered", "unconfirmed", "unsent", "unsent", "delivered"]);
      assert.deepEqual(got(b), [1, 4]);
    });

    it("carries on when either end restarts, even in mid-message", async () => {
      const { sim, a, b, restart } = await start();
      const long = "y".repeat(300);
      for (const hub of [a, b, a, a, b]) {
        restart(hub);
        a.evaluate("send(1) && 0");
        sim.run(1000);
      }
      a.evaluate(`send("${long}") && 0`);
      sim.run(350);
      restart(b);
      sim.run(2500);
      a.evaluate(`send("${long}") && 0`);
      sim.run(350);
      restart(a);
      a.evaluate("send(2) && 0");
      sim.run(1000);
      assert.deepEqual([got(b), a.log], [[1, 1, 1, 1, 1, long, 2], Array(7).fill("delivered")]);
    });

    it("does not repeat a message to a peer that may have had it before a restart", async () => {
      const { sim, a, b, restart } = await start();
      a.evaluate("send(1) && 0");
      sim.runUntil(() => b.log.length > 0, 1000);
      sim.device(crossedWire).cut();
      restart(b);
      sim.run(500);
      sim.device(crossedWire).connect();
      a.evaluate("send(2) && 0");
      sim.run(2000);
      assert.deepEqual(
        [got(b), a.log],
        [
          [1, 2],
          ["unconfirmed", "delivered"],
        ],
      );
    });

    it("settles everything when closed", async () => {
      const { sim, a, b } = await start();
      a.evaluate("send(1); close(); close(); send(2); 0");
      b.evaluate("send(3) && 0");
      sim.run(2000);
      assert.deepEqual([a.log, b.log], [["unsent", "unsent"], []]);
    });

    it("withdraws a cancelled message that has not left, and completes one that has begun to", async () => {
      const { sim, a, b } = await start();
      const long = "y".repeat(150);
      a.evaluate(`first = post("${long}"); 0`);
      sim.run(400);
      assert.equal(cancelled(sim, a, "post(2)"), "unsent");
      assert.equal(cancelled(sim, a, "first"), "unconfirmed");
      a.evaluate("send(3) && 0");
      sim.run(1500);
      assert.deepEqual([got(b), a.log], [[long, 3], ["delivered"]]);
      a.evaluate("close()");
      assertYields(sim, a, "post(4)");
    });

    it("speaks version 1, and takes nothing else", async () => {
      const pair = (number) => [128 | (number & 127), 128 | ((number >> 7) & 127)];
      const frame = (first, sent, taken, text = "") => {
        const bytes = [first, ...pair(sent), ...pair(taken), ...Buffer.from(text)];
        const crc = crc32(Buffer.from(bytes));
        return [...bytes, ...pair(crc), ...pair(crc >>> 14), 10];
      };
      const tap = (world) => ({
        kind: "tap",
        snapshot: () => ({}),
        line: world.hub("b").serial(PINS),
      });
      const { sim, b } = await start({ wire: tap });
      let answer: number[] = [];
      sim.device(tap).line.onData((bytes) => (answer = [...bytes]));
      const say = (bytes) => (sim.device(tap).line.write(bytes), sim.run(180));
      for (const noise of fc.sample(fc.uint8Array({ maxLength: 60 }), { seed: 1, numRuns: 30 }))
        say(noise);
      say([10, ...frame(0x91, 5, 0), ...frame(0x90, 6, 0, "0\t")]);
      assert.deepEqual(answer, []);
      say([...frame(0x89, 0x3fff, 0), ...frame(0x88, 0, 0, "1\t[2"), ...frame(0x88, 1, 0, "]\t")]);
      assert.deepEqual([answer[0], answer.slice(3, 5)], [0x8a, pair(1)]);
      say([...frame(0x88, 2, 0, "{\t"), ...frame(0x88, 3, 0, "3\t")]);
      assert.deepEqual([answer[0], got(b), sim.faults], [0x88, [1, [2]], []]);
    });
  });
});

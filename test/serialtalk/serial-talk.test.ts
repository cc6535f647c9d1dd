import assert from "node:assert/strict";
import fc from "fast-check";
import { serialWire } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { assertYields, cancelled } from "../support/link-promises.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose, toHex } from "../support/vectors.ts";
import { asReceived, expressionFor, frame, splitFrame, startProbe } from "./probe.ts";

const repr = (name, text) => frame(name, "\x04repr" + text);
const bare = (name) => frame(name, "\x01z");
const RUNS = { seed: 1, numRuns: 60 };

const { value: pythonValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      fc.constantFrom(null, true, false),
      fc.integer(),
      fc.integer().map((number) => number / 64),
      fc.string({ unit: "binary", maxLength: 4 }),
      fc.string({ unit: fc.constantFrom(..."'\"\\\n,)b"), maxLength: 4 }),
      fc.uint8Array({ maxLength: 4 }).map((bytes) => ({ bytes: toHex(bytes) })),
    ),
    fc.array(tie("value"), { maxLength: 2 }),
    fc.record({ tuple: fc.array(tie("value"), { maxLength: 2 }) }),
    fc.tuple(fc.nat(), tie("value")).map((entry) => ({ dict: [entry] })),
  ),
}));

describe("SerialTalk", () => {
  onEachEngine((engine) => {
    let probe: Awaited<ReturnType<typeof startProbe>>;
    beforeEach(async () => {
      probe = await startProbe(engine);
      probe.run(`talk.addCommand(record, { name: "r" })`);
    });
    afterEach(() => assert.deepEqual(probe.sim.faults, []));

    function received(hex, ms?) {
      probe.feed(hex, ms);
      probe.written();
      return probe.results();
    }
    function sent(args) {
      probe.run(`talk.sendCommand("r", ${args})`);
      return probe.written();
    }

    it("reads back any value that it writes", () => {
      const roundTrip = fc.property(pythonValue, (value) => {
        assertClose(received(sent(`"repr", ${expressionFor(value)}`)), [[asReceived(value)]], 1e-7);
      });
      fc.assert(roundTrip, RUNS);
    });

    it("writes and reads numbers as Python does", () => {
      const text =
        "(1e+16, -2.5e-05, 1.234e+100, 0.0001, 4294967296, 0, 1e999, nan, {21: 1, 'a': 2})";
      const values = `1e16, -2.5e-5, 1.234e100, 1e-4, 4294967296, -0, 1 / 0, NaN, { 21: 1, a: 2 }`;
      assert.equal(splitFrame(sent(`"repr", ${values}`)).payload, "\x04repr" + text);
      assert.deepEqual(
        received(
          repr(
            "r",
            "(-inf, nan, 100000000000000000000, 0, 1., (7), bytearray(b'a'), '\\u20ac\\U0001f40d')",
          ),
        ),
        [[-Infinity, NaN, 1e20, 0, 1, 7, { bytes: "61" }, "€🐍"]],
      );
    });

    it("hands over as bytes what is no literal, and never runs it", () => {
      const deep = (count) => "(" + "[".repeat(count) + "]".repeat(count) + ",)";
      for (const text of [
        ...[
          "(record(1),)",
          "(1+1,)",
          "__import__('os')",
          "({'__proto__': {'a': 1}},)",
          deep(8),
          deep(100),
        ],
        ...[
          "",
          "(",
          "(1",
          "(1,,)",
          "(1 2)",
          "(1,))",
          "(1,), 2",
          "({1},)",
          "({1: },)",
          "({1, 2},)",
          "([1),)",
        ],
        ...[
          "('a,)",
          "('\\q',)",
          "('\\x4',)",
          "(b'\\u0041',)",
          "(f'a',)",
          "(010,)",
          "(1e,)",
          "(1-1,)",
          "(0x1,)",
        ],
      ]) {
        assert.deepEqual(received(repr("r", text)), [[{ bytes: toHex("\x04repr" + text) }]], text);
      }
      assert.deepEqual(received(repr("r", deep(7))), [[[[[[[[[]]]]]]]]]);
    });

    it("packs and unpacks the ends of every range", () => {
      const values = [
        -128,
        255,
        -32768,
        65535,
        -(2 ** 31),
        2 ** 32 - 1,
        -(2 ** 52),
        2 ** 52 + 1,
        true,
      ];
      for (const order of ["", "<", ">"]) {
        assert.deepEqual(received(sent(`"${order}bBhHiIqQ?", ${values}`)), [values]);
      }
    });

    it("refuses values that do not suit the format, and sends nothing", () => {
      for (const [args, message] of [
        [`"B", 256`, /cannot send "r": 256 does not fit the format "B"/],
        [`"h", 1.5`, /1.5 does not fit/],
        [`"I", -1`, /-1 does not fit/],
        [`"hh", 1`, /needs a number, not undefined/],
        [`"h", 1, 2`, /takes 1 values/],
        [`"hello"`, /"hello" is not "repr", "raw" or a struct format/],
        [`"999999999B"`, /struct format that fits/],
        [`5`, /need a format/],
        [`undefined, 5`, /need a format/],
        [`"raw", 5`, /needs a string or a Uint8Array/],
        [`"repr", record`, /no such value/],
        [`"repr", (loop = [], loop.push(loop), loop)`, /over 7 deep/],
      ] as const) {
        assert.match(probe.refusal(`talk.call("r", ${args})`), message);
      }
      assert.match(probe.refusal(`talk.addCommand(record, {})`), /needs a name/);
      assert.equal(probe.written(), "");
    });

    it("finds the same frames however the stream is split", () => {
      const stream = "003e" + repr("r", "('<>',)") + "3c0000" + frame("r", "\x01B<") + bare("r");
      const splitting = fc.property(
        fc.uniqueArray(fc.nat(stream.length / 2), { maxLength: 6 }),
        (cuts) => {
          const ends = [0, ...cuts.sort((a, b) => a - b), stream.length];
          ends.slice(1).forEach((end, at) => probe.feed(stream.slice(2 * ends[at], 2 * end)));
          assert.deepEqual(probe.results(), [["<>"], [60], []]);
        },
      );
      fc.assert(splitting, { ...RUNS, numRuns: 20 });
    });

    it("reads the next frame after any noise, and survives any payload", () => {
      const bytes = fc.string({
        unit: fc.constantFrom(..."<>\0\x01\x04\xff()[]{}',:\\bx1s"),
        maxLength: 24,
      });
      const recovery = fc.property(
        bytes,
        fc.constantFrom("", "\x04repr", "\x02"),
        (noise, head) => {
          assert.equal(received(frame("r", head + noise)).length, 1);
          assert.deepEqual(received(toHex(noise) + repr("r", "(7,)"), 260).at(-1), [7]);
        },
      );
      fc.assert(recovery, RUNS);
    });

    it("makes one call at a time, takes only its own reply, and serves meanwhile", () => {
      probe.run(`watch(talk.call("a")); watch(talk.call("b"))`);
      assert.equal(probe.written(), bare("a"));
      probe.feed(repr("back", "(1,)") + repr("xerr", "('no',)") + bare("r"));
      assert.deepEqual([probe.written(), probe.results()], [frame("rack", "\0"), [[]]]);
      probe.feed(repr("aack", "(2, 3)"));
      assert.deepEqual([probe.written(), probe.results()], [bare("b"), [{ value: [2, 3] }]]);
    });

    it("cancels calls, and takes no reply to one for that of the next", () => {
      const { sim } = probe;
      const hub = sim.hub("hub");
      assert.equal(cancelled(sim, hub, `talk.call("a")`), null);
      assert.equal(cancelled(sim, hub, `talk.call("b")`), null);
      assert.deepEqual(cancelled(sim, hub, "talk.getRemoteCommands()"), []);
      probe.run(`watch(talk.call("a"))`);
      assert.equal(probe.written(), bare("a"));
      probe.feed(repr("aack", "(1,)"));
      assert.deepEqual([probe.written(), probe.results()], [bare("a"), []]);
      probe.feed(repr("aack", "(2,)"));
      assert.deepEqual(probe.results(), [{ value: 2 }]);
      probe.run(`talk.call("a").catch(function (error) { record(error.code); }); talk.close()`);
      assertYields(sim, hub, `talk.call("a")`);
      assertYields(sim, hub, "talk.getRemoteCommands()");
      assert.deepEqual(probe.results(), [["closed"]]);
    });

    it("says why a call failed", () => {
      const errors = () =>
        probe
          .results()
          .map(({ error }) => error)
          .join("\n");
      probe.run(`watch(talk.call("a"))`);
      probe.sim.run(1490);
      assert.equal(errors(), "");
      probe.sim.run(20);
      assert.match(errors(), /^SerialTalk: the call of "a" got no reply in 1500 ms/);
      probe.run(`watch(talk.call("a"))`);
      probe.feed(repr("aack", `('${"x".repeat(100)}',)`).slice(0, 128), 1600);
      assert.match(errors(), /only part of a reply.*64 bytes/);
      probe.run(`for (var count = 0; count < 9; count++) watch(talk.call("a"))`);
      probe.sim.run(30);
      assert.match(errors(), /^[^\n]*8 calls are waiting[^\n]*$/);
      probe.run(`talk.close(); talk.close(); watch(talk.call("a")); takeWritten()`);
      probe.feed(bare("r"), 30);
      assert.match(errors(), /^(.*ended by close.*\n){8}.*it is closed.$/);
      assert.equal(probe.written(), "");
    });

    it("serves promises, odd names and results that do not fit", () => {
      probe.run(`[
        ["track", function () { return new Promise(function (done) { setTimeout(done, 5, [1, 2]); }); }, "BB"],
        ["\\xc3\\xa9", function () { return Promise.reject(new Error("late")); }],
        ["big", function () { return 300; }, "B"],
        ["long", function () { throw E.toString({ data: 120, count: 300 }); }],
      ].forEach(function (row) { talk.addCommand(row[1], { name: row[0], returnFormat: row[2] }); })`);
      for (const [request, reply] of [
        [bare("track"), frame("trackack", "\x02BB\x01\x02")],
        [bare("\xc3\xa9"), repr("\xc3\xa9err", "('Command failed: late',)")],
        [
          bare("big"),
          repr("bigerr", `('Response packing failed: 300 does not fit the format "B"',)`),
        ],
        [bare("long"), repr("longerr", `('Command failed: ${"x".repeat(43)}',)`)],
        [bare("module"), repr("moduleerr", "('Command failed: not available on Espruino',)")],
        [repr("echo", "((1,), 2.0)"), repr("echoack", "((1,), 2.0)")],
        [repr("echo", "(f(),)"), repr("echoack", "(b'\\x04repr(f(),)',)")],
        [
          repr("get_nth_command", "(-1,)"),
          repr("get_nth_commanderr", "('Command failed: no such index',)"),
        ],
        [bare("x".repeat(250)), ""],
      ]) {
        probe.feed(request, 10);
        assert.equal(probe.written(), reply);
      }
    });
  });
});

describe("SerialTalk between two hubs", () => {
  const program = (stream, body) => `
    import { UARTCentral, UARTPeripheral } from "espruino-robot-tools/ble";
    import { openSerial } from "espruino-robot-tools/board";
    import { wait } from "espruino-robot-tools/helpers";
    import { SerialTalk } from "espruino-robot-tools/serialtalk";
    const talk = new SerialTalk(${stream});
    ${body}`;
  const serving = `talk.addCommand((a: number, b: number) => [a + b, a - b], { name: "both", returnFormat: "2h" });`;
  const calling = `
    await talk.call("both", "2b", 0, 0).catch((error) => console.log(error.message));
    await wait(1000);
    console.log((await talk.call<number[]>("both", "2b", 5, 7)).join());
    console.log((await talk.getRemoteCommands()).slice(7).join());`;
  const serial = "openSerial({ tx: 19, rx: 18 })";
  const results = ["12,-2", "get_version,both"];

  onEachEngine((engine) => {
    it("works over a serial wire", async () => {
      const wire = serialWire({ hub: "a", tx: 19, rx: 18 }, { hub: "b", tx: 19, rx: 18 });
      const hubs = { a: program(serial, serving), b: program(serial, calling) };
      const sim = await simulateSource(hubs, { engine, devices: { wire } });
      sim.run(5000);
      assert.deepEqual([sim.hub("b").log, sim.faults], [results, []]);
    });

    it("works over the BLE UART, once that is connected", async () => {
      const a = program("new UARTPeripheral()", serving);
      const b = program('new UARTCentral({ name: "robot" })', calling);
      const sim = await simulateSource({ a, b }, { engine });
      sim.run(4000);
      const unsent = 'SerialTalk: the call of "both" could not be sent. Check the link.';
      assert.deepEqual([sim.hub("b").log, sim.faults], [[unsent, ...results], []]);
    });
  });
});

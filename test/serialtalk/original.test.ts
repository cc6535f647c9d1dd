// The original SerialTalk, unchanged, on MicroPython at the other end of a simulated wire.
import assert from "node:assert/strict";
import { findOriginal } from "../../bench/original.ts";
import { onEachEngine } from "../support/engines.ts";
import { loadPythonPeer } from "../support/python-peer.ts";
import { simulateSource } from "../support/sim.ts";

const python = `
from serialtalk.serialtalk import SerialTalk
class Port:
    inbox = b""
    outbox = b""
    def any(self):
        return len(self.inbox)
    def read(self, count=1):
        taken, self.inbox = self.inbox[:count], self.inbox[count:]
        return taken
    def write(self, data):
        self.outbox += data
    def drain(self):
        taken, self.outbox = self.outbox, b""
        return list(taken)
port = Port()
talk = SerialTalk(port)
talk.add_command(lambda *values: repr(values), "repr", "show")
talk.add_command(lambda: (1, -2, 0.5), "bhf", "blob")
talk.add_command(lambda: ({21: [None, True]}, "\\xe9\\n", b"\\xff"), "repr", "mixed")
talk.add_command(lambda: 1 // 0, "", "boom")
`;

const source = `
  import { openSerial } from "espruino-robot-tools/board";
  import { Float } from "espruino-robot-tools/helpers";
  import { SerialTalk, Tuple } from "espruino-robot-tools/serialtalk";
  const talk = new SerialTalk(openSerial({ tx: 19, rx: 18 }));
  talk.addCommand((a: number, b: number) => [a + b, a * b], { name: "both", returnFormat: "bi" });
  talk.addCommand((angles: any) => new Tuple([angles[21], "é"]), { name: "pick", returnFormat: "repr" });
  talk.addCommand(() => {}, { name: "quiet" });
  Object.assign(globalThis, {
    async callAll() {
      console.log(await talk.call("show", "repr", { 21: -45 }, new Float(2), 1e-7, "it's é"));
      console.log(await talk.call("show", ">hI3s", -2, 4e9, "ab"));
      console.log(await talk.call("show", "raw", "<>"));
      console.log((await talk.call<number[]>("blob")).join());
      const [dict, text, bytes] = await talk.call<any[]>("mixed");
      console.log(JSON.stringify(dict), text === "é\\n", bytes[0]);
      await talk.call("boom").catch((error) => console.log(error.message));
      console.log((await talk.getRemoteCommands()).join());
    },
  });`;

const checkout = findOriginal("SerialTalk");

(checkout ? describe : describe.skip)("SerialTalk with the original (needs UPSTREAM_DIR)", () => {
  onEachEngine((engine) => {
    async function start() {
      const original = await loadPythonPeer(checkout!, "serialtalk", {});
      original.run(python);
      const board = (hub) => ({
        kind: "board",
        snapshot: () => ({}),
        line: hub.serial({ tx: 19, rx: 18 }),
      });
      const sim = await simulateSource({ hub: { source, devices: { board } } }, { engine });
      const { line } = sim.device(board);
      line.onData((bytes) => original.run(`port.inbox += bytes([${bytes}])`));
      sim.run(10);
      const exchange = (statement) => {
        original.run(statement);
        line.write(original.evaluate("port.drain()"));
        sim.run(110);
      };
      return { sim, original, exchange };
    }

    it("calls it", async () => {
      const { sim, exchange } = await start();
      sim.hub("hub").evaluate("callAll() && 0");
      for (let turn = 0; turn < 25; turn++) exchange("if port.any(): talk.process()");
      assert.deepEqual(sim.hub("hub").log, [
        `({21: -45}, 2.0, 1e-07, "it's \\xe9")`,
        "(-2, 4000000000, b'ab\\x00')",
        "(b'<>',)",
        "1,-2,0.5",
        '{"21":[null,true]} true 255',
        'SerialTalk: the call of "boom" failed on the other side. Command failed: divide by zero',
        "enable repl,disable repl,echo,raw echo,module,get_num_commands,get_nth_command," +
          "get_version,show,blob,mixed,boom",
      ]);
    });

    it("serves it", async () => {
      const { original, exchange } = await start();
      for (const [args, reply] of [
        [`"both", "2b", 100, -3`, `("bothack", (97, -300))`],
        [`"pick", "repr", {21: -45.5}`, `("pickack", (-45.5, "\\xe9"))`],
        [`"quiet"`, `("quietack", ())`],
        [`"echo", "repr", [(1,), 2.0], None`, `("echoack", ([(1,), 2.0], None))`],
        [`"echo", "some text"`, `("echoack", b"some text")`],
        [`"nope"`, `("nopeerr", "Command not found: nope")`],
      ]) {
        exchange(`talk.send_command(${args})`);
        assert.equal(
          original.evaluate("repr(talk.receive_command())"),
          original.evaluate(`repr(${reply})`),
        );
      }
    });
  });
});

import assert from "node:assert/strict";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, join, win32 } from "node:path";
import fc from "fast-check";
import { getFiles, removeFiles } from "../../tools/upload/files/commands.ts";
import { localName, withCellsAsText } from "../../tools/upload/files/local-copy.ts";
import { Hub } from "../../tools/upload/hub.ts";
import { writeFolder } from "../support/build.ts";
import { capture, robotTools } from "../support/cli.ts";
import { onInterpreter } from "../support/engines.ts";
import { openedByTest } from "../support/hooks.ts";
import { itTogether } from "../support/together.ts";
import { RealBoard } from "./support/real-board.ts";
import { onTcp } from "./support/wire.ts";

const bytes = fc.oneof(
  fc.constantFrom(...'./\\:,;\t\n" =+-@1e', "..", "NUL", "\0"),
  fc.integer({ min: 1, max: 255 }).map((code) => String.fromCharCode(code)),
);
const texts = fc.array(bytes, { maxLength: 12 }).map((pieces) => pieces.join(""));
const seeded = { seed: 18, numRuns: 1000 };

describe("a file from a hub", () => {
  it("gets a name that stays in its folder on any system", () => {
    const names = ["../../x", "..", "C:\\a", ".bashrc", "con.txt", "k\xc3\xa4fer.csv", "a. "];
    assert.deepEqual(
      names.map((name) => localName({ name, grows: false })),
      ["_._.._x", "__", "C__a", "_bashrc", "_con.txt", "käfer.csv", "a._"],
    );
    const property = fc.property(texts, fc.boolean(), (name, grows) => {
      const local = localName({ name, grows });
      assert.deepEqual([basename(local), win32.basename(local)], [local, local]);
      assert.match(local, /^[^.\p{Cc}]\P{Cc}*$/u);
    });
    fc.assert(property, seeded);
  });

  it("keeps its numbers as numbers, and has no cell that a spreadsheet would run", () => {
    const numbers = '-1,+2.5;-.5\t-1e-3,"-4",a-b,\r\n';
    assert.equal(withCellsAsText(numbers), numbers);
    assert.equal(
      withCellsAsText('\xef\xbb\xbf=A1,"@x";-1+1\n +a,"-1,2"'),
      `'=A1,"'@x";'-1+1\n '+a,"'-1,2"`,
    );
    assert.equal(withCellsAsText("\xc2\xb0C"), "\xef\xbb\xbf\xc2\xb0C");
    const property = fc.property(texts, (text) => {
      for (const cell of withCellsAsText(text).split(/[,;\t\r\n]/)) {
        const shown = cell.replace(/^[ "]+|[ "]+$/g, "");
        assert.ok(!/^[-+=@]/.test(shown) || Number.isFinite(Number(shown)), cell);
      }
    });
    fc.assert(property, seeded);
  });
});

describe("robot-tools files", () => {
  onInterpreter(() => {
    const BINARY = String.fromCharCode(...Array.from({ length: 1300 }, (_, index) => index % 256));
    const ROWS = Array.from({ length: 300 }, (_, index) => `${index},-${index}.5,=A1\n`).join("");

    itTogether("lists, gets and removes them, while a program adds to its log", async () => {
      const board = new RealBoard();
      await board.write({
        "a/../map": BINARY,
        "A_.._MAP": "twin",
        ".boot0": "setInterval(()=>{},5)",
      });
      await board.restart();
      await board.ask(`(function(S){var log=S.open("run","a");
        for(var i=0;i<300;i++)log.write(i+",-"+i+".5,=A1\\n");
        for(i=0;i<8;i++)S.write(".n"+i,"x");global.log=log})(require("Storage"))`);
      const wire = await onTcp(board);
      const listed = await robotTools("files", "--port", wire.port);
      assert.match(listed.out, /^ +1300 a\/\.\.\/map$/m);
      assert.match(
        listed.out,
        new RegExp(`map\n +${ROWS.length} run  \\(log\\)\n\\d+ of \\d+ bytes`),
      );

      const out = writeFolder({});
      const read = (name) => readFileSync(join(out, name), "latin1");
      await board.ask('setInterval(()=>log.write("late\\n"),100)');
      const got = await robotTools("files", "get", "--port", wire.port, "--out", out);
      assert.match(got.out + got.err, /run\.csv: \d+ bytes, verified by CRC\.\n$/);
      assert.deepEqual(readdirSync(out).sort(), ["2-a_.._map", "A_.._MAP", "run.csv"]);
      assert.equal(read("2-a_.._map"), BINARY);
      assert.equal(read("run.csv").replace(/(late\n)+$/, ""), ROWS.replaceAll("=", "'="));

      const hub = await Hub.connect(wire.port, 115200);
      openedByTest.push(hub.link);
      const get = (name, options) => capture(() => getFiles(hub, [name], { out, ...options }));
      await assert.rejects(get("run"), /run\.csv exists.*--force/);
      await assert.rejects(get("ru"), /no file "ru"\. It has: .*run/);
      symlinkSync(join(out, "run.csv"), join(out, "_n0"));
      await get(".n0", { force: true });
      assert.deepEqual([read("_n0"), read("run.csv").slice(0, 2)], ["x", "0,"]);

      wire.tamper = (sent) => {
        if (!/,1024,276\)/.test(sent)) return sent;
        return `\x10require("Storage").write("a/../map","?".repeat(1300))\n${sent}`;
      };
      const elsewhere = writeFolder({});
      await assert.rejects(get("a/../map", { out: elsewhere }), /not saved.*CRC check/);
      assert.deepEqual(readdirSync(elsewhere), []);

      await assert.rejects(removeFiles(hub, ["run", "nothing"]), /no file "nothing"/);
      await capture(() => removeFiles(hub, ["run", "a/../map"]));
      const left = await hub.evaluate("[S.getStats().fileCount,S.getStats().trashBytes]");
      assert.deepEqual(left, [10, 0]);
    });
  });

  it("needs names to remove", async () => {
    assert.equal((await robotTools("files", "remove")).code, 2);
  });
});

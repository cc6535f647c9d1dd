import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { buildHubs } from "../../tools/compiler/build.ts";
import { fileFor, LOADER } from "../../tools/upload/layout.ts";
import { checkTablePath, PlotTable } from "../../tools/upload/plot-table.ts";
import { writeFolder } from "../support/build.ts";
import { capture, robotTools } from "../support/cli.ts";
import { onInterpreter } from "../support/engines.ts";
import { itTogether } from "../support/together.ts";
import { MockBoard } from "./support/mock-board.ts";
import { builtFolder } from "./support/programs.ts";
import { RealBoard } from "./support/real-board.ts";
import { onTcp } from "./support/wire.ts";

const PROGRAM = `import { plot } from "espruino-robot-tools/helpers"; function steer(angle: number): void {
  if (angle > 90) throw new Error("too far");
  plot("angle", angle);
}
(globalThis as any).steer = steer;`;

/** Runs the console with `typed` as its piped input. */
async function session(target, port: string, typed: string | PassThrough, csv?: string) {
  const { openConsole } = await import("../../tools/upload/console.ts");
  const stdin = typeof typed === "string" ? new PassThrough().end(typed) : typed;
  const terminal = { stdin, stdout: new PassThrough() };
  const desk = { listPorts: async () => [], ask: async () => undefined };
  const { err } = await capture(() => openConsole(target, { port, csv }, desk, terminal));
  return { err, lines: String(terminal.stdout.read()).trim().split("\n") };
}

describe("robot-tools console", () => {
  onInterpreter(() => {
    const folder = builtFolder(
      { "car.ts": PROGRAM, "edited.ts": "console.log(1);\n" + PROGRAM },
      { force: true },
    );
    const program = join(folder, "car.ts");

    itTogether("is a REPL that maps errors, but only to the source that the hub runs", async () => {
      const [{ code }] = await buildHubs([{ name: "car", program, board: "ESP32" }]);
      const board = new RealBoard();
      await board.write({ ".bootcde": LOADER, [fileFor(code)]: code });
      await board.restart();
      const { port } = await onTcp(board);

      const typed = 'var sum = [1,\n2].length\nsteer(100)\nprint("\\x1b[2Jé", sum)\n';
      assert.deepEqual((await session(program, port, typed)).lines, [
        "=2",
        "Uncaught Error: too far",
        "    at car.ts:2",
        "\\x1b[2Jé 2",
        "=undefined",
      ]);
      const stale = await session(join(folder, "edited.ts"), port, "steer(100)\n");
      assert.match(stale.err, /not mapped.*another build/);
      assert.match(stale.lines[1], /at .*\.robot1\./);
    });

    itTogether(
      "records plotted values, through a restart, and leaves nothing on the hub",
      async () => {
        const csv = join(writeFolder({}), "run.csv");
        const [{ code }] = await buildHubs([{ name: "car", program, board: "ESP32" }]);
        const board = new RealBoard();
        await board.write({ ".bootcde": LOADER, [fileFor(code)]: code });
        await board.restart();
        const typed = new PassThrough();
        const recording = session(undefined, (await onTcp(board)).port, typed, csv);
        const others = 'E.emit("plot","=a;\\xc3\\xa9\\n~plot",-0.5);E.emit("plot","angle",NaN)';
        typed.write(`steer(7);${others};print(global.old="hi")\n`);
        await board.prints(/hi\r/);
        typed.write("load()\n");
        while (!(await board.ask('E["#onplot"]&&!global.old'))) await sleep(200);
        typed.write("for(var i=0;i<150;i++)steer(i/2)\n");
        await board.prints(/ 49 /);
        typed.end();
        const { err, lines } = await recording;

        const [titles, ...rows] = readFileSync(csv, "utf8").trimEnd().split("\n");
        assert.equal(titles, "\ufefftime (s),angle,'=a é ~plot");
        const cells = rows.map((row) => row.replace(/^\d+\.\d{3},/, ""));
        assert.match(cells.join(" "), /^7,(-0\.5| ,-0\.5) (, )?0, 0\.5, 1, /);
        const [, kept, skipped = 0] = /Recorded (\d+) values\S* in \S+(?: (\d+) were)?/.exec(err);
        assert.equal(+kept + +skipped, 153);
        assert.ok(lines.includes("hi") && !lines.some((line) => line.startsWith("~plot")));
        assert.ok(!(await board.ask('E["#onplot"]&&E["#onplot"].length')));
      },
    );
  });

  itTogether("hides a request that the hub shows after its prompt", async () => {
    const typed = 'print(">(func\\n>(function(c,S,H){if(\\n>(mine)\\n(func")\n';
    const { lines } = await session(undefined, (await onTcp(new MockBoard())).port, typed);
    assert.deepEqual(lines, [">(mine)", "(func"]);
  });

  it("gives each name a column, and replaces no file but a recording", () => {
    const folder = writeFolder({ "car.ts": "mine" });
    const path = join(folder, "run.csv");
    const table = new PlotTable(path);
    table.add(0, "a", 1);
    table.add(0.01, "a", 2);
    table.add(0.02, "b,c", -3);
    table.add(1, "b,c", 4);
    table.flush();
    assert.equal(
      readFileSync(path, "utf8"),
      '\ufefftime (s),a,"b,c"\n0.000,1,\n0.010,2,-3\n1.000,,4\n',
    );
    checkTablePath(path);
    assert.throws(() => checkTablePath(join(folder, "car.ts")), /is not a recording/);
    assert.throws(() => checkTablePath(join(folder, "no/run.csv")), /is not a folder/);
  });
});

describe("robot-tools doctor", () => {
  itTogether("reports the board and its I2C parts, then starts its program again", async () => {
    const board = new MockBoard({ parts: [0x32, 0x11] });
    const { code, out } = await robotTools("doctor", "--port", (await onTcp(board)).port);
    assert.match(out, /Board +ESP32\nFirmware +Espruino 2v29\nSerial +240ac400-0001\n/);
    assert.match(out, /SCL 22, SDA 21: 2 found\n +0x11 unknown\n +0x32 HuskyLens 1\n$/);
    assert.deepEqual([code, board.events], [0, ["reset", "load"]]);
  });

  itTogether(
    "fails for old firmware or a pin that cannot be used, after what it could report",
    async () => {
      const old = await robotTools(
        "doctor",
        "--port",
        (await onTcp(new MockBoard({ firmware: "2v19" }))).port,
      );
      assert.match(old.out + old.err, /Espruino 2v19\n[^]*too old/);
      const { port } = await onTcp(new MockBoard({ firmware: "2v29.277" }));
      const pin = await robotTools("doctor", "--port", port, "--scl", "6", "--sda", "D4");
      assert.match(
        pin.out + pin.err,
        /Warning +Espruino 2v29\.277 [^]*SDA 4: failed\nI2C: openI2c/,
      );
      assert.deepEqual([old.code, pin.code], [1, 1]);
      assert.equal((await robotTools("doctor", "--port", port, "--scl", "4")).code, 2);
    },
  );

  onInterpreter(() => {
    itTogether("measures memory and speed", async () => {
      const { code, out } = await robotTools(
        "doctor",
        "--port",
        (await onTcp(new RealBoard())).port,
      );
      assert.match(out, /Memory +\d+ blocks of \d+ bytes: \d+ free[^]*Speed +[1-9]\d+ passes/);
      assert.doesNotMatch(out, /addeadde/);
      assert.equal(code, 0);
    });
  });
});

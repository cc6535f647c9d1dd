import assert from "node:assert/strict";
import { join } from "node:path";
import { Hub } from "../../tools/upload/hub.ts";
import { CANCEL_START, fileFor, installer, LOADER } from "../../tools/upload/layout.ts";
import { startStored } from "../../tools/upload/start.ts";
import { planStore, store, survey } from "../../tools/upload/store.ts";
import { uploadToFlash } from "../../tools/upload/upload.ts";
import { buildSource } from "../support/build.ts";
import { robotTools } from "../support/cli.ts";
import { onInterpreter } from "../support/engines.ts";
import { openedByTest } from "../support/hooks.ts";
import { itTogether } from "../support/together.ts";
import { builtFolder } from "./support/programs.ts";
import { RealBoard } from "./support/real-board.ts";
import { itOnPty, onPty, onTcp } from "./support/wire.ts";

const quiet = { note() {}, progress() {} };
/** The user's. The interval also makes the interpreter answer sooner. */
const OWN_FILES = {
  "settings.json": '{"trim":3}',
  ".boot0": "setInterval(()=>{},5)",
  log: "\x00\x80\xfe",
};

/** A program that says its name only if all of it is there. */
const program = (name: string, bytes = 2000) =>
  `function size(){return ${JSON.stringify(name[0].repeat(bytes))}.length}\nprint("I am ${name}",size());`;
const whoRuns = (printed: string) => printed.match(/I am \w+ \d+|Uncaught.*/g)?.join() ?? "nothing";
const source = (code: string) => ({
  bundle: { name: "hub", board: "ESP32" as const, code, map: "", warnings: [] },
  folder: ".",
});

async function connect(port: string, onStuck?: () => void): Promise<Hub> {
  const hub = await Hub.connect(port, 115200, onStuck);
  openedByTest.push(hub.link);
  return hub;
}

/** An upload without the second for which the program is watched. */
async function put(hub: Hub, text: string): Promise<void> {
  const plan = planStore(text, await survey(hub));
  await hub.stop();
  await store(hub, text, plan, quiet);
  await startStored(hub);
}

async function boardWith(files: Record<string, string>): Promise<RealBoard> {
  const board = new RealBoard();
  await board.write(files);
  await board.restart();
  return board;
}

const installed = (text: string) => ({ ".bootcde": LOADER, [fileFor(text)]: text });

describe("upload", () => {
  onInterpreter(() => {
    itTogether("keeps memory and Storage flat over 20 uploads, which need compacting", async () => {
      const board = await boardWith(OWN_FILES);
      await board.ask('require("Storage").write("big","x",0,require("Storage").getFree()-5000)');
      const hub = await connect((await onTcp(board)).port);
      const [blocks, bytes] = [new Set<number>(), new Set<number>()];
      for (let round = 10; round < 30; round++) {
        await put(hub, program("v" + round, 300));
        await board.prints(new RegExp(`I am v${round} 300`));
        const used = await hub.evaluate<number[]>(
          "[process.memory().usage,S.getStats().fileBytes]",
        );
        blocks.add(used[0]);
        bytes.add(used[1]);
      }
      // A CRC takes a block or none, by its size.
      assert.ok(Math.max(...blocks) - Math.min(...blocks) <= 1, [...blocks].join());
      assert.equal(bytes.size, 1);
      assert.match(board.printed, /Compacting/);
      await board.ask('require("Storage").erase("big")');
      assert.deepEqual(await board.files(), { ...OWN_FILES, ...installed(program("v29", 300)) });
    });

    const COUNTER = `import { wait } from "espruino-robot-tools/helpers";
      class Greeter { greet(name: string) { return \`héllo \${name}\\t"\\\\\`; } }
      E.on("init", () => console.log("init heard"));
      await wait(5);
      console.log(new Greeter().greet("robot"), new Map([[1, 2]]).size);`;
    const target = join(builtFolder({ "program.ts": COUNTER }), "program.ts");

    async function storesAndRuns(board: RealBoard, port: string): Promise<void> {
      await board.write(OWN_FILES);
      const { code, out, err } = await robotTools("upload", target, "--port", port);
      assert.equal(code, 0, out + err);
      assert.match(out, /Linux interpreter, standing in for ESP32[^]*100% of[^]*verified by CRC/);
      assert.match(out, /\| héllo robot\t"\\ 1\nprogram: Running\.\n$/);
      const bundle = await buildSource(COUNTER);
      assert.deepEqual(await board.files(), { ...OWN_FILES, ...installed(bundle.code) });

      const { flash, printed } = board;
      assert.match((await robotTools("upload", target, "--port", port)).out, /running: skipped/);
      assert.doesNotMatch(board.printed.slice(printed.length), /robot/);
      assert.ok(board.flash.equals(flash));
      await board.restart();
      await board.prints(/init heard[^]*llo robot/);
    }

    itTogether(
      "stores the bundle over TCP, skips it a second time, and it runs after a restart",
      async () => {
        const board = new RealBoard();
        await storesAndRuns(board, (await onTcp(board)).port);
      },
    );

    itOnPty("does the same on a pty", async () => {
      const board = new RealBoard();
      await storesAndRuns(board, await onPty(board));
    });

    itTogether("runs a bundle from RAM, and leaves Storage alone", async () => {
      const board = await boardWith(installed(program("old")));
      const { flash } = board;
      const { out, err } = await robotTools(
        "upload",
        target,
        "--ram",
        "--port",
        (await onTcp(board)).port,
      );
      assert.match(out + err, /llo robot.*\nprogram: Running from RAM/);
      assert.ok(board.flash.equals(flash));
    });

    const throwing = builtFolder(
      {
        "now.ts": 'console.log("\\x1b]0;title\\x07");\nthrow new Error("no gyro");',
        "motor.ts": `import { DCMotor } from "espruino-robot-tools/motion"; new DCMotor({ pwm: 23, direction: 19 });
          await Promise.resolve(); throw new Error("no gyro");`,
        "soon.ts": 'setTimeout(() => {\n  throw new Error("no gyro");\n}, 200);',
      },
      { force: true },
    );

    itTogether(
      "fails, at the TypeScript line, each time that a program throws at start",
      async () => {
        const { port } = await onTcp(new RealBoard());
        for (const [name, ...flags] of [["now"], ["soon"], ["soon"], ["motor"], ["now", "--ram"]]) {
          const { code, out, err } = await robotTools(
            "upload",
            join(throwing, name + ".ts"),
            "--force",
            "--port",
            port,
            ...flags,
          );
          assert.equal(code, 1);
          assert.match(
            out,
            new RegExp(`Uncaught.* Error: no gyro\n.* at ${name}.ts:2\n(.*Motors stay off.*\n)?$`),
          );
          assert.ok(!out.includes("\x1b"));
          assert.match(err, /The program failed at start/);
        }
      },
    );

    itTogether(
      "leaves one whole program after a cut of link and power at each of 20 points",
      async () => {
        const [old, next] = [program("old"), program("new", 2500)];

        /** Uploads, and gives the flash as it was when each request began. The last one is cut in two. */
        async function flashAtEachRequest(files: Record<string, string>): Promise<Buffer[]> {
          const board = await boardWith({ ...OWN_FILES, ...files });
          const wire = await onTcp(board);
          const hub = await connect(wire.port);
          const flashes = new Map<string, Buffer>();
          wire.tamper = (bytes) => {
            for (const id of bytes.match(/return"\d{6}"/g) ?? []) flashes.set(id, board.flash);
            if (!bytes.includes("load();r")) return bytes;
            wire.cut();
            return bytes.slice(0, bytes.length / 2);
          };
          await assert.rejects(put(hub, next), /link .* was lost/);
          await board.powerOff();
          return [...flashes.values()].slice(0, -1).concat([board.flash]);
        }

        async function whoBoots(flash: Buffer): Promise<string> {
          const board = new RealBoard(flash);
          const runs = whoRuns(await board.booted());
          const stored = await board.files();
          assert.deepEqual({ ...stored, ...OWN_FILES }, stored);
          await board.powerOff();
          return runs + ";";
        }

        // The old program came from an upload, or from the Web IDE.
        for (const files of [installed(old), { ".bootcde": old }]) {
          const cuts = (await flashAtEachRequest(files)).slice(-10);
          assert.equal(cuts.length, 10);
          let runs = "";
          for (const flash of cuts) runs += await whoBoots(flash);
          assert.match(runs, /^(I am old 2000;)+(I am new 2500;)+$/);
        }
      },
    );

    itTogether("leaves one whole program after a power cut inside a write", async () => {
      const [old, next] = [program("old", 10), program("new", 10)];
      const torn = (text: string, count: number) =>
        text.slice(0, count).padEnd(text.length, "\xff");
      const whole = { [fileFor(next)]: next };
      const journal = installer(".boot3");
      const cases: [Record<string, string>, string][] = [
        [{ [fileFor(next)]: torn(next, next.length - 1), ...installed(old) }, "old"],
        [{ ".bootcde": old, ...whole, ".boot3": torn(journal, 0) }, "old"],
        [{ ".bootcde": old, ...whole, ".boot3": torn(journal, journal.length - 1) }, "old"],
        [{ ...whole, ".boot3": journal }, "new"],
        [{ ...whole, ".boot3": journal, ".bootcde": torn(LOADER, 100), ".bootrst": old }, "new"],
      ];
      for (const [files, name] of cases) {
        const board = await boardWith(files);
        assert.deepEqual(board.printed.match(/I am .* 10/g), [`I am ${name} 10`]);
        await put(await connect((await onTcp(board)).port), next);
        assert.deepEqual(await board.files(), installed(next));
      }
    });

    itTogether("leaves no erased file in front of a program that uses Storage", async () => {
      const board = await boardWith(OWN_FILES);
      const hub = await connect((await onTcp(board)).port);
      const trash = () => hub.evaluate<number>("S.getStats().trashBytes");
      await put(hub, program("old"));
      await put(hub, program("plain"));
      assert.ok((await trash()) > 0);
      const logger = 'require("Storage");' + program("logger");
      await put(hub, logger);
      await board.prints(/I am logger/);
      assert.equal(await trash(), 0);
      assert.deepEqual(await board.files(), { ...OWN_FILES, ...installed(logger) });
      assert.ok(planStore(logger, await survey(hub)).unchanged);
      await hub.evaluate('S.write("log","x",0,S.getFree()-5000);S.erase("log")');
      assert.ok(!planStore(logger, await survey(hub)).unchanged);
    });

    itTogether(
      "gets through lost and changed bytes, stops the old program first, and leaks no name",
      async () => {
        const board = await boardWith({ ".bootrst": "1", ...installed("1") });
        await board.ask('E.on("kill",()=>print("motors off",require("Storage").list().length))');
        const wire = await onTcp(board);
        const hub = await connect(wire.port);
        const faults = [
          (bytes: string) => bytes.slice(0, -20),
          (bytes: string) => bytes.replace("bm5u", "bm5v"),
        ];
        wire.tamper = (bytes) =>
          bytes.includes("bm5u") && faults.length ? faults.pop()!(bytes) : bytes;
        await uploadToFlash(hub, source(program("new")), quiet);
        assert.equal(faults.length, 0);
        assert.match(board.printed, /motors off 3/);
        assert.deepEqual(await board.files(), installed(program("new")));
        const names: string[] = await board.ask("Object.keys(global)");
        assert.deepEqual(
          names.filter((name) => /^[a-z_$]|^[A-DF-Z]$/.test(name)),
          ["size"],
        );
      },
    );

    itTogether("gets into a hub that waits for the rest of a packet", async () => {
      const wire = await onTcp(new RealBoard());
      const hub = await connect(wire.port);
      wire.tamper = (bytes) => {
        wire.tamper = (later) => later;
        return bytes.slice(0, 2) + "\x3f" + bytes.slice(3);
      };
      assert.equal(await hub.evaluate("6*7"), 42);
    });

    itTogether("gets into a hub that loops for ever", async () => {
      const board = new RealBoard();
      const slowBoot = "for(var t=getTime();getTime()<t+0.7;);";
      // A thread notes Ctrl+C in a flag word that running code rewrites with no lock, so a tight
      // loop can lose it. This one spends its time in a native call.
      const loop = "for(var a=new Uint8Array(20000);;)E.CRC32(a);";
      await board.write({
        ".bootPowerOn": slowBoot,
        ...installed('print("I am stuck 1");' + loop),
      });
      assert.equal(whoRuns(await board.restart(`\x10${CANCEL_START}\n`)), "nothing");
      board.receive("load()\n");
      await board.prints(/I am stuck/);
      await put(await connect((await onTcp(board)).port, () => {}), program("new"));
      await board.prints(/I am new/);
    });
  });
});

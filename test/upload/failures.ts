import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { findInterpreter32 } from "../../tools/support/interpreter.ts";
import { greet } from "../../tools/upload/greeting.ts";
import { Hub } from "../../tools/upload/hub.ts";
import { CANCEL_START, fileFor, LOADER } from "../../tools/upload/layout.ts";
import { checkFreeBlocks } from "../../tools/upload/memory.ts";
import { Link } from "../../tools/upload/link.ts";
import { writeFolder } from "../support/build.ts";
import { capture, robotTools } from "../support/cli.ts";
import { openedByTest } from "../support/hooks.ts";
import { itTogether } from "../support/together.ts";
import { MockBoard } from "./support/mock-board.ts";
import { builtFolder } from "./support/programs.ts";
import { babbler, itOnPty, onPty, onTcp } from "./support/wire.ts";

const OLD = 'print("old")';
const oldFiles = () =>
  new Map([
    [".bootcde", LOADER],
    [fileFor(OLD), OLD],
    ["notes", "mine"],
  ]);

describe("robot-tools upload, on mock ports", () => {
  const folder = builtFolder({
    "ok.js": 'console.log("hi"); globalThis.held = new Uint8Array(1400);',
    "loop.js": "setTimeout(() => load(), 700);",
    "peak.js": "console.log(new Uint8Array(16000).fill(1).indexOf(getTime()));",
  });
  const throwing = builtFolder(
    {
      "loud.js": `setTimeout(() => { throw new Error("early"); }, 0);
setTimeout(() => console.log("chatter\\n".repeat(20000)), 20);`,
      "bad.js": 'throw new Error("no gyro");',
    },
    { force: true },
  );
  const upload = (port: string, name = "ok", ...flags: string[]) =>
    robotTools("upload", join(folder, name + ".js"), "--port", port, ...flags);
  const uploadThrowing = (port: string, name: string) =>
    robotTools("upload", join(throwing, name + ".js"), "--port", port, "--force");
  const deskWith = (ports = []) => ({ listPorts: async () => ports, ask: async () => undefined });

  async function fails(port: string, message: RegExp, name?: string, send = upload): Promise<void> {
    const { code, out, err } = await send(port, name);
    assert.match(err, message);
    assert.equal(code, 1);
    assert.doesNotMatch(out, /Running/);
  }

  itTogether(
    "resets a stuck ESP32, which then boots until the usual patience is over",
    async () => {
      const board = new MockBoard();
      const wire = await onTcp(board);
      const link = await Link.open(wire.port, 115200);
      openedByTest.push(link);
      let duringBoot = "";
      wire.tamper = () => (board.send("\x13"), "");
      link.pulseReset = async () => {
        board.send("rst:0x1 (POWERON_RESET)\r\n");
        wire.tamper = (bytes) => ((duringBoot += bytes), "");
        await setTimeout(1600);
        wire.tamper = (bytes) => bytes;
      };
      assert.equal((await greet(link, () => {})).board, "ESP32");
      assert.ok(duringBoot.includes(CANCEL_START));
    },
  );

  itTogether("tells what is on a port that does not answer, as text", async () => {
    const cases: [string, RegExp][] = [
      ["", /is silent/],
      ["\xf8\x80\x1b[2J\x10\x01\xff\xfe\x9b", /sends garbage[^\x1b\x9b]*$/], // eslint-disable-line no-control-regex
      ["Traceback (most recent call last):\r\n>>> ", /runs MicroPython/],
      ["boot:0x3\r\nwaiting for download\r\n", /in its bootloader/],
      ["Brownout detector was triggered\r\n", /crashes as it boots/],
      [">Execution Interrupted\r\n", /run out of memory/],
      ["Invalid password\r\npassword>", /locked/],
      [" 1v99 Copyright 2018 G.Williams\r\n", /too old: this is Espruino 1v99/],
    ];
    const [silent, ...others] = await Promise.all(cases.map(([answer]) => onTcp(babbler(answer))));
    await Promise.all([
      fails(silent.port, cases[0][1]),
      ...others.map(({ port }, index) =>
        assert.rejects(Hub.connect(port, 115200), cases[index + 1][1]),
      ),
    ]);
  });

  itTogether("breaks into a hub again, if it has missed a Ctrl+C", async () => {
    const board = new MockBoard();
    const wire = await onTcp(board);
    const answers = ["", "debug>", "In debug mode: Expected a simple ID\r\n", "\r\n>"];
    wire.tamper = (bytes) => {
      if (!answers.length) return bytes;
      if (bytes.includes("\x03")) board.send(answers.shift()!);
      return "";
    };
    const hub = await Hub.connect(wire.port, 115200, () => {});
    openedByTest.push(hub.link);
    assert.deepEqual([hub.identity.board, answers], ["ESP32", []]);
  });

  itOnPty("offers to flash a board without Espruino, and then uploads", async () => {
    const { uploadRobot } = await import("../../tools/upload/upload-robot.ts");
    async function offer(answer?: boolean) {
      const [device, board] = [babbler("MicroPython v1.28\r\n>>> "), new MockBoard()];
      const port = await onPty(device);
      board.send = device.send;
      const flash = async () => void (device.receive = (bytes) => board.receive(bytes));
      const desk = { ...deskWith(), confirm: async () => answer };
      return uploadRobot(join(folder, "ok.js"), { port, flash }, desk).then(
        () => board.events.join(),
        (error) => error.message,
      );
    }
    const { result } = await capture(() => Promise.all([offer(true), offer(undefined)]));
    assert.equal(result[0], "reset,reboot");
    assert.match(result[1], /runs MicroPython.*\n.*robot-tools flash --port \/dev/);
  });

  const refusals: [string, Partial<MockBoard>, RegExp][] = [
    ["old firmware", { firmware: "2v28.104" }, /too old: this is Espruino 2v28\.104/],
    ["the wrong chip", { board: "ESP32C3_IDF4" }, /built for ESP32, but this is ESP32C3_IDF4/],
    ["full Storage", { storageBytes: LOADER.length + 30 }, /Storage is full: the upload needs \d+/],
    ["a small memory", { memory: { free: 10, total: 20 } }, /needs \d+ memory blocks.* 20 free/],
    ["a newer format", { files: new Map([[".robot2.00000000", "?"]]) }, /A newer robot-tools/],
  ];
  for (const [title, settings, message] of refusals) {
    itTogether(`refuses ${title} before it stops or changes anything`, async () => {
      const board = new MockBoard({ files: oldFiles(), ...settings });
      const before = new Map(board.files);
      await fails((await onTcp(board)).port, message);
      assert.deepEqual([board.files, board.events], [before, []]);
    });
  }

  itTogether(
    "starts the old program again if boot files leave too little memory, unless forced",
    async () => {
      const board = new MockBoard({ files: oldFiles(), memory: { free: 20, total: 2500 } });
      const { port } = await onTcp(board);
      await fails(port, /has 20 free\. Nothing was replaced/);
      assert.deepEqual([board.files, board.events], [oldFiles(), ["reset", "load"]]);
      assert.match((await upload(port, "ok", "--force")).out, /ok: Running/);
    },
  );

  (findInterpreter32() ? itTogether : it.skip)(
    "counts a passing peak (needs ESPRUINO_BIN_32)",
    async () => {
      const board = new MockBoard({ memory: { free: 900, total: 1000 } });
      await fails((await onTcp(board)).port, /needs 1\d{3} memory blocks \(measured\)/, "peak");
    },
  );

  it("warns of a program that takes four fifths of the free memory", async () => {
    const notes = [];
    const [hub, reporter] = [{ evaluate: async () => 1000 }, { note: (text) => notes.push(text) }];
    for (const blocks of [799, 800]) await checkFreeBlocks(hub, { blocks }, reporter);
    assert.match(
      notes.join(),
      /^Warning: The program needs 800 .* has 1000 free\. It may run out\.$/,
    );
  });

  it("looks for the port before it builds", async () => {
    const { uploadRobot } = await import("../../tools/upload/upload-robot.ts");
    const { watchAndUpload } = await import("../../tools/upload/watch.ts");
    for (const start of [uploadRobot, watchAndUpload]) {
      const target = join(writeFolder({ "broken.ts": "let n: number = '';" }), "broken.ts");
      await assert.rejects(start(target, {}, deskWith()), /No USB serial port/);
    }
  });

  it("uploads at each save with --watch, and goes on after a mistake", async () => {
    const { watchAndUpload } = await import("../../tools/upload/watch.ts");
    const board = new MockBoard();
    const desk = deskWith([{ path: (await onTcp(board)).port, usb: "" }]);
    const target = join(writeFolder({ "watched.js": 'console.log("hi");' }), "watched.js");
    const { out, err } = await capture(async () => {
      openedByTest.push(await watchAndUpload(target, {}, desk));
      for (const text of ["(", 'console.log("again");']) {
        const { log } = console;
        await new Promise((resolve) => {
          console.log = (line) => (log(line), /Watching for/.test(line) && resolve(0));
          writeFileSync(target, text);
        });
      }
    });
    assert.match(err, /watched\.js:1:2/);
    assert.match(out, /\| hi\n[^]*\| again\nwatched: Running/);
  });

  itTogether("ends PWM that the old program has left, on those pins alone", async () => {
    // The first and last PWM signals, a strip's signal, and the one before PWM.
    const board = new MockBoard({ routes: { 23: 71, 4: 86, 27: 87, 5: 70 } });
    assert.equal((await upload((await onTcp(board)).port)).code, 0);
    assert.deepEqual(board.routes, { 27: 87, 5: 70 });
  });

  itTogether("keeps the old program when flash does not hold what was written", async () => {
    const board = new MockBoard({ files: oldFiles(), wear: (bytes) => bytes.replace("hi", "ha") });
    await fails((await onTcp(board)).port, /fails its CRC check/);
    assert.deepEqual(board.files, oldFiles());
  });

  itTogether(
    "fails when the program throws at start, with all of an error that comes slowly",
    async () => {
      const board = new MockBoard();
      const { port } = await onTcp(board);
      const { send } = board;
      let sent: Promise<unknown> = Promise.resolve();
      board.send = (bytes) => {
        // After printing, the firmware shows its prompt again, with as much of a request as it has.
        const shown = bytes.replace("gyro\r\n", "$&>(function(c,S");
        for (const piece of shown.split(/(?<=Uncaught )/)) {
          sent = sent.then(() => (send(piece), piece.endsWith("Uncaught ") && setTimeout(100)));
        }
      };
      const { code, out, err } = await uploadThrowing(port, "bad");
      assert.match(out + err, /Uncaught Error: no gyro\nbad: The program failed at start/);
      assert.equal(code, 1);
    },
  );

  itTogether("keeps output and replies in order when they arrive together", async () => {
    const link = await Link.open(
      (await onTcp(babbler("before\x10\x01\0\x02okafter"))).port,
      115200,
    );
    openedByTest.push(link);
    const heard: string[] = [];
    link.on("output", (bytes) => heard.push(bytes)).on("reply", (bytes) => heard.push(bytes));
    link.write("\n");
    await link.until(() => heard.join("").length >= 13, 10_000);
    assert.deepEqual(heard, ["before", "ok", "after"]);
  });

  itTogether("replaces a program that has used up the memory, and sent XOFF", async () => {
    const board = new MockBoard({ starved: true });
    const { port } = await onTcp(board);
    const { send } = board;
    board.send = (bytes) => send("\x13" + bytes);
    assert.match((await upload(port)).out, /ok: Running/);
  });

  itTogether(
    "sees an error among much other output, and a program that restarts the hub",
    async () => {
      const { port } = await onTcp(new MockBoard());
      await fails(port, /failed at start/, "loud", uploadThrowing);
      await fails(port, /restarted by itself/, "loop");
    },
  );

  // Root may open anything, and Windows has no such modes.
  (process.getuid?.() ? it : it.skip)("names missing permissions (not as root)", async () => {
    writeFileSync(join(folder, "ttyLocked"), "", { mode: 0 });
    await fails(join(folder, "ttyLocked"), /no permission/);
  });

  itTogether("tells a missing port, a file, a closed port and a dropped link apart", async () => {
    await fails(join(folder, "ttyUSB9"), /does not exist/);
    await fails(join(folder, "ok.js"), /is not a serial port/);
    const wire = await onTcp(new MockBoard());
    wire.tamper = (bytes) => (bytes.includes("atob") && wire.cut(), bytes);
    await fails(wire.port, /was lost.*Upload again/);
    wire.close();
    await fails(wire.port, /refused the connection/);
  });

  it("takes a malformed port or an unknown hub as wrong usage", async () => {
    for (const port of ["", "tcp://", "tcp://127.0.0.1:70000", "ws://127.0.0.1"]) {
      assert.equal((await upload(port)).code, 2, port);
    }
    assert.equal((await robotTools("upload", join(folder, "ok.js"), "--hub", "tail")).code, 2);
  });

  itOnPty("sends no burst on a serial port, and outlives a reset that it cannot give", async () => {
    const link = await Link.open(
      await onPty({
        send() {},
        receive(bytes) {
          this.send(bytes);
        },
      }),
      115200,
    );
    openedByTest.push(link);
    const start = performance.now();
    link.pulseReset();
    link.write("x".repeat(6400));
    await link.until(() => link.heard.length === 6400);
    assert.ok(performance.now() - start > 390);
  });

  itOnPty("says that a port is busy; once it is free, compacts and reboots an ESP32", async () => {
    const board = new MockBoard({ trashBytes: 99_990, firmware: "2v30" });
    const port = await onPty(board);
    const other = await Link.open(port, 115200);
    await fails(port, /is busy/).finally(() => other.close());
    assert.match(
      (await upload(port)).out,
      /Warning: Espruino 2v30 [^]*Keep the power on[^]*CRC\.\nok: \| hi\nok: Running/,
    );
    assert.deepEqual(board.events, ["reset", "compact", "reboot"]);
  });
});

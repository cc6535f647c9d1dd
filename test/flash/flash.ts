import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import fc from "fast-check";
import { chips } from "../../tools/flash/chips.ts";
import { getFirmware } from "../../tools/flash/firmware-files.ts";
import { flashBoard } from "../../tools/flash/flash.ts";
import { imageProblem, readTable } from "../../tools/flash/images.ts";
import { writeFolder } from "../support/build.ts";
import { robotTools } from "../support/cli.ts";
import { openedByTest } from "../support/hooks.ts";
import { itTogether } from "../support/together.ts";
import { MockBoard } from "../upload/support/mock-board.ts";
import { itOnPty, onPty } from "../upload/support/wire.ts";
import { firmwareOf, image, LAYOUTS, table } from "./support/firmware.ts";
import { MockLoader } from "./support/mock-loader.ts";
import { WiredPort } from "./support/wired-port.ts";

const [esp32] = chips;
const isUntouched = ({ flash }: MockLoader) => flash.equals(Buffer.alloc(flash.length, 0x5a));

/** Flashes `board` through a port with control lines. Gives all that was printed or thrown. */
async function flash(board: MockLoader, settings = {}) {
  const { files, wiring = "transistors", answer, yes = true, onOpen } = settings;
  const usb = wiring === "usb" ? "303a:1001" : "10c4:ea60";
  const desk = {
    listPorts: async () => [{ path: "COM3", usb }],
    ask: async () => undefined,
    confirm: async () => answer,
  };
  const ports = {
    async open(_, baudRate) {
      const port = new WiredPort(board, baudRate, wiring);
      onOpen?.(port);
      return port;
    },
    async greet() {
      if (board.state !== "program") throw new Error("It is silent.");
      return { board: "ESP32", firmware: "2v29", serial: "" };
    },
  };
  const from = writeFolder(files ?? firmwareOf(LAYOUTS[board.chip] ? board.chip : "ESP32"));
  const lines = [];
  const note = (line) => lines.push(line);
  const progress = (sent, total) => sent === total && note("100%");
  await flashBoard({ from, yes }, desk, ports, { note, progress }).catch((error) =>
    note(`${error.name}: ${error.message}`),
  );
  return lines.join("\n");
}

function assertHoldsFirmware({ chip, flash }: MockLoader, settings: number): void {
  const [bootloader, partitions, app] = Object.values(firmwareOf(chip));
  bootloader.set([2, settings], 2);
  const end = bootloader.length - 32;
  createHash("sha256").update(bootloader.subarray(0, end)).digest().copy(bootloader, end);
  const expected = Buffer.alloc(flash.length, 0xff);
  expected.set(bootloader, LAYOUTS[chip][2]);
  expected.set(partitions, 0x8000);
  expected.set(app, 0x10000);
  assert.ok(flash.equals(expected));
}

describe("robot-tools flash", () => {
  for (const [chip, flashMb, wiring, settings] of [
    ["ESP32", 16, "transistors", 0x40],
    ["ESP32-C3", 4, "usb", 0x2f],
    ["ESP32-S3", 4, "usb", 0x2f],
  ] as const) {
    itTogether(
      `writes an ${chip}, with its bootloader set for ${flashMb} MB, and starts it`,
      async () => {
        const board = new MockLoader({ chip, flashMb });
        assert.match(
          await flash(board, { wiring, yes: false, answer: true }),
          new RegExp(
            `^${chip} with ${flashMb} MB.*\n.*erases all[^]*100%\n.*by MD5.\n.*2v29 answers`,
          ),
        );
        assertHoldsFirmware(board, settings);
      },
    );
  }

  itOnPty("works on a serial port, for a board whose buttons are pressed by hand", async () => {
    const [loader, espruino] = [new MockLoader(), new MockBoard()];
    const device = {
      send() {},
      receive(bytes) {
        if (bytes.includes("getSerial()")) loader.state = "program";
        (loader.state === "program" ? espruino : loader).receive(bytes);
      },
    };
    const port = await onPty(device);
    loader.restart(true);
    loader.send = espruino.send = device.send;
    const from = writeFolder(firmwareOf("ESP32"));
    const { code, out, err } = await robotTools("flash", "--port", port, "--from", from, "--yes");
    assert.match(out + err, /100% of \d+ bytes[^]*ESP32 with Espruino 2v29 answers/);
    assert.equal(code, 0);
    assertHoldsFirmware(loader, 0x20);
  });

  const refusals: [string, Partial<MockLoader>, object, RegExp][] = [
    ["a no", {}, { yes: false, answer: false }, /erases all 4 MB[^]*UserError: Stopped/],
    ["no terminal", {}, { yes: false }, /UsageError: .*Add --yes/],
    ["another chip", { chip: "ESP32-C6" }, {}, /This is an ESP32-C6/],
    ["a small flash", { flashMb: 2 }, {}, /has 2MB of flash, and Espruino needs 4MB/],
    ["an encrypted ESP32", { encrypted: true }, {}, /flash encryption/],
    ["an encrypted C3", { chip: "ESP32-C3", encrypted: true }, {}, /flash encryption/],
    ["another chip's folder", {}, { files: firmwareOf("ESP32-C3") }, /not have .* for an ESP32\./],
  ];
  for (const [title, board, settings, message] of refusals) {
    itTogether(`leaves the board running as it was after ${title}`, async () => {
      const loader = new MockLoader(board);
      const printed = await flash(loader, settings);
      assert.match(printed, message);
      assert.match(printed, /The board was not changed\.$/);
      assert.deepEqual([isUntouched(loader), loader.state], [true, "program"]);
    });
  }

  itTogether("says how to get a board into its loader, and out of it", async () => {
    const board = new MockLoader();
    assert.match(await flash(board, { wiring: "none" }), /not in its loader.*Hold its BOOT/);
    board.restart(true);
    assert.match(
      await flash(board, { wiring: "none", files: firmwareOf("ESP32", "2v27") }),
      /Warning: .* is Espruino 2v27[^]*Press the board's reset[^]*on the board, but has not answered/,
    );
  });

  itTogether(
    "mends a board whose cable was pulled, or whose flash did not take a write",
    async () => {
      const board = new MockLoader();
      for (const command of [0xd0, 0x11]) {
        const onOpen = (port) => (board.onCommand = (code) => code === command && port.close());
        assert.match(
          await flash(board, { onOpen }),
          /link to COM3 was lost.*again, which mends it/,
        );
      }
      Object.assign(board, { onCommand() {}, wear: (bytes) => bytes.fill(0, 0, 1) });
      assert.match(await flash(board), /does not hold what was written.*mends it/);
      board.wear = (bytes) => bytes;
      assert.match(await flash(board), /answers/);
      assertHoldsFirmware(board, 0x20);
    },
  );

  itTogether(
    "says how the board is left after Ctrl+C, and lets an unchanged one run again",
    async () => {
      const { kill } = process;
      openedByTest.push({ close: () => void (process.kill = kill) });
      for (const [command, message, state] of [
        [0x0f, /Interrupted\. The board was not changed/, "program"],
        [0x11, /Interrupted\. .*again, which mends it/, "stub"],
      ] as const) {
        const board = new MockLoader();
        let stateAtExit;
        const onOpen = (port) => {
          // The port is opened at once after this is added, so it is not another test's.
          const interrupt = process.listeners("SIGINT").at(-1);
          process.kill = () => ((stateAtExit ??= board.state), port.close());
          board.onCommand = (code) => code === command && interrupt();
        };
        assert.match(await flash(board, { onOpen }), message);
        assert.deepEqual([stateAtExit, isUntouched(board)], [state, state === "program"]);
      }
    },
  );

  it("takes a lone file or a network port as wrong usage", async () => {
    const folder = writeFolder(firmwareOf("ESP32"));
    const lone = await robotTools("flash", "--from", join(folder, "espruino_esp32.bin"));
    assert.match(lone.err, /lone \.bin file lacks the bootloader/);
    const tcp = await robotTools("flash", "--from", folder, "--port", "tcp://127.0.0.1:1");
    assert.deepEqual([lone.code, tcp.code], [2, 2]);
  });
});

describe("the firmware's files", () => {
  const good = firmwareOf("ESP32");

  it("are refused if one is damaged, of another kind or for another chip", async () => {
    const app = good["espruino_esp32.bin"];
    for (const [name, bytes, message] of [
      ["espruino_esp32.bin", app.subarray(0, -1), /is cut short or damaged/],
      ["espruino_esp32.bin", Buffer.from("<html>Log in</html>"), /is not firmware/],
      ["espruino_esp32.bin", image(5, "", 100), /is for an ESP32-C3, but this is an ESP32\./],
      ["espruino_esp32.bin", good["bootloader.bin"], /copy of the bootloader/],
      ["bootloader.bin", image(0, "", 30_000), /its place holds only 28672/],
      ["partitions_espruino.bin", good["bootloader.bin"], /is not a partition table/],
      ["partitions_espruino.bin", table(0x20000), /no place for Espruino/],
      ["partitions_espruino.bin", table(0x10000, 4096), /its place holds only 4096/],
    ] as const) {
      await assert.rejects(getFirmware(esp32, writeFolder({ ...good, [name]: bytes })), message);
    }
    const withFolder = writeFolder(
      Object.fromEntries(Object.keys(good).map((name) => [name + "/a", ""])),
    );
    await assert.rejects(getFirmware(esp32, withFolder), /bootloader\.bin in .* cannot be read/);
  });

  it("never pass with a byte changed or the end missing", () => {
    const problems = [
      [good["bootloader.bin"], (bytes) => imageProblem(bytes, esp32, Infinity)],
      [table().subarray(0, 65), (bytes) => readTable(bytes).problem],
    ] as const;
    const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 255 }), (at, flip) => {
      for (const [whole, problemOf] of problems) {
        assert.equal(problemOf(whole), undefined);
        assert.ok(problemOf(whole.subarray(0, at % whole.length)));
        const bytes = Buffer.from(whole);
        bytes[at % bytes.length] ^= flip;
        assert.ok(problemOf(bytes), `byte ${at % bytes.length}`);
      }
    });
    fc.assert(property, { seed: 18, numRuns: 300 });
  });

  it("are downloaded once, again if the cache is damaged, and kept only if whole", async () => {
    const { ROBOT_TOOLS_CACHE = "" } = process.env;
    const cache = (process.env.ROBOT_TOOLS_CACHE = writeFolder({}));
    const site = { files: { ...good, "bootloader.bin": Buffer.from("<html>") }, hits: 0 };
    const server = createServer(({ url }, response) => {
      site.hits++;
      const file = site.files[url.replace("/binaries/espruino_2v29_esp32/", "")];
      response.writeHead(file ? 200 : 404, { connection: "close" }).end(file);
    });
    openedByTest.push(server, {
      close: () => void Object.assign(process.env, { ROBOT_TOOLS_CACHE }),
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const url = `http://127.0.0.1:${server.address().port}/binaries/`;
    const app = async (from = url) => (await getFirmware(esp32, from)).app;

    await assert.rejects(app(), /bootloader\.bin in http.* is not firmware/);
    await assert.rejects(app(url + "old"), /does not have the firmware/);
    assert.deepEqual(readdirSync(cache), []);
    Object.assign(site, { files: good, hits: 0 });
    assert.deepEqual([await app(), await app(), site.hits], [...Array(2).fill(await app()), 3]);
    const kept = readdirSync(cache, { recursive: true }).find((path) => /esp32\.bin/.test(path));
    writeFileSync(join(cache, kept), "\xe9");
    assert.deepEqual([await app(), site.hits], [good["espruino_esp32.bin"], 6]);
    assert.ok(await app(url + "espruino_2v29_esp32"));

    await once(server.close(), "close");
    assert.ok(await app());
    await assert.rejects(app(url + "other"), /Could not get .*ECONNREFUSED.*Check the network/);
  });
});

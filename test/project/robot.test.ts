import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { writeFolder } from "../support/build.ts";

const IMPORT = 'import { defineRobot, servo } from "espruino-robot-tools/sim";\n';
const config = (fields: string): string =>
  `${IMPORT}export default defineRobot({ version: 1, ${fields} });`;
const CAR = 'hubs: { car: { program: "car.ts" } }';
const folderWith = (text: string | Uint8Array, others = {}): string =>
  writeFolder({ "robot.config.ts": text, "car.ts": "", ...others });

describe("loadRobot", () => {
  it("reads a config and what it imports, with nothing installed", async () => {
    const folder = join(
      writeFolder({
        "mon röbot/robot.config.ts": `import { join } from "node:path"; import { PIN } from "./parts/pins.js"; import sizes from "./sizes.json";
          import { clamp } from "./parts/maths";
          ${config(`seconds: clamp(sizes.seconds), hubs: { car: { program: join(import.meta.dirname, "car.ts"), board: "ESP32S3_IDF4", devices: { a: servo({ pin: PIN }) } }, b: { program: "b.js" } }`)}`,
        "mon röbot/parts/pins.ts": "export const PIN: number = 13;",
        "mon röbot/parts/maths.ts": "export const clamp = (value: number) => Math.min(value, 3);",
        "mon röbot/sizes.json": '{ "seconds": 7 }',
        "mon röbot/car.ts": "",
        "mon röbot/b.js": "",
      }),
      "mon röbot",
    );
    const robot = await loadRobot(folder);
    assert.deepEqual(
      robot.hubs.map(({ name, program, board }) => [name, program, board]),
      [
        ["car", join(folder, "car.ts"), "ESP32S3_IDF4"],
        ["b", join(folder, "b.js"), "ESP32"],
      ],
    );
    assert.deepEqual([robot.seconds, robot.folder, robot.configFiles.length], [3, folder, 4]);
    const replaced = await loadRobot(join(folder, "robot.config.ts"), { board: "PUCKJS" });
    assert.deepEqual(
      replaced.hubs.map(({ board }) => board),
      ["PUCKJS", "PUCKJS"],
    );
  });

  it("makes one program a single ESP32 hub", async () => {
    const folder = writeFolder({ "blink.ts": "" });
    const { hubs } = await loadRobot(join(folder, "blink.ts"));
    assert.deepEqual(hubs, [{ name: "blink", program: join(folder, "blink.ts"), board: "ESP32" }]);
  });

  it("reads a config in any encoding", async () => {
    const text =
      "\ufeff" + config('hubs: { "voiturë": { program: "car.ts" } }').replaceAll("\n", "\r\n");
    for (const bytes of [
      Buffer.from(text),
      Buffer.from(text, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
    ]) {
      assert.equal((await loadRobot(folderWith(bytes))).hubs[0].name, "voiturë");
    }
  });

  it("sees a change to an imported file at the next load", async () => {
    const folder = folderWith('import { s } from "./s.ts";\n' + config(`seconds: s, ${CAR}`), {
      "s.ts": "export const s = 1;",
    });
    assert.equal((await loadRobot(folder)).seconds, 1);
    writeFileSync(join(folder, "s.ts"), "export const s = 2;");
    assert.equal((await loadRobot(folder)).seconds, 2);
  });

  const mistakes: [string, RegExp][] = [
    ["", /robot.config.ts: expected `export default defineRobot/],
    [
      IMPORT + "\nexport default defineRobot({ hubs: { );",
      /robot.config.ts:3: Property assignment expected/,
    ],
    [
      "type A = 1;\n\n" + config(`seconds: missing, ${CAR}`),
      /robot.config.ts:4: missing is not defined/,
    ],
    ['\nimport { a } from "./gone.ts"; a();', /robot.config.ts:2: Cannot find module '.\/gone.ts'/],
    [
      'import gone from "not-installed"; gone();',
      /robot.config.ts:1: Cannot find module 'not-installed'/,
    ],
    ['throw "text";', /robot.config.ts: text/],
    [config(CAR).replace("version: 1", "version: 2"), /version: expected 1/],
    [config("hubs: {}"), /hubs: expected at least one hub/],
    [
      config('hubs: { ...Array.from({ length: 65 }, () => ({ program: "car.ts" })) }'),
      /hubs: expected at most 64 hubs/,
    ],
    [config('hubs: { car: { program: "car.ts", cpu: 0 } }'), /hubs.car.cpu: /],
    [config('hubs: ["car.ts"]'), /hubs: expected hubs by name/],
    [config('hubs: { car: { programme: "car.ts" } }'), /hubs.car: Unrecognized key: "programme"/],
    [config('hubs: { car: { program: "gone.ts" } }'), /hubs.car.program: .*gone.ts does not exist/],
    [
      config('hubs: { car: { program: "car.ts", board: "PICO" } }'),
      /hubs.car.board: expected one of "ESP32"/,
    ],
    [
      config('hubs: { car: { program: "car.ts", devices: { a: 13 } } }'),
      /devices.a: expected a device/,
    ],
    [config('hubs: { "../car": { program: "car.ts" } }'), /name may hold only/],
    [
      config('hubs: { car: { program: "car.ts" }, Car: { program: "car.ts" } }'),
      /differ only in case/,
    ],
    [config(`seconds: -1, ${CAR}`), /seconds: Too small/],
  ];
  for (const [text, message] of mistakes) {
    it(`gives one line for ${message.source}`, async () => {
      const error = await loadRobot(folderWith(text)).then(assert.fail, (reason) => reason);
      assert.equal(error.name, "UserError");
      assert.match(error.message, message);
      assert.doesNotMatch(error.message, /\n/);
    });
  }

  it("finds the line of a failed import however short stack traces are", async () => {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 1;
    try {
      const loading = loadRobot(folderWith('import gone from "not-installed"; gone();'));
      await assert.rejects(loading, /robot.config.ts:1: Cannot find module/);
      assert.equal(Error.stackTraceLimit, 1);
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  });

  it("says what a target should be", async () => {
    const folder = writeFolder({ "notes.txt": "" });
    await assert.rejects(loadRobot(folder), /has no robot.config.ts/);
    await assert.rejects(loadRobot(join(folder, "gone.ts")), /gone.ts does not exist/);
    await assert.rejects(loadRobot(join(folder, "notes.txt")), /not a robot's folder/);
  });
});

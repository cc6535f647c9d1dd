import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildModules } from "../../tools/standalone/index.ts";
import { select } from "../../tools/standalone/selection.ts";
import { findInterpreter32 } from "../../tools/support/interpreter.ts";
import { hubLibraries } from "../../tools/support/manifest.ts";
import { modulesInstaller } from "../../tools/web-ide/installer.ts";
import { writeFolder } from "../support/build.ts";
import { robotTools } from "../support/cli.ts";
import { onEachEngine, onInterpreter } from "../support/engines.ts";
import { CAR, driveCar } from "../support/module-car.ts";
import { simulateSource } from "../support/sim.ts";
import {
  filesSent,
  filesUnpacked,
  linesSent,
  throughWebIde,
  typeIntoConsole,
  uploadModes,
} from "../support/web-ide.ts";
import { MockBoard } from "../upload/support/mock-board.ts";
import { onTcp } from "../upload/support/wire.ts";

/** Loading a few exports from Storage takes a hub less than this. */
const LOADING_MS = 3000;
const SITE = "https://www.espruino.com/modules/";

describe("the stand-alone modules", function () {
  this.timeout(300_000);
  let folder, files, carProgram, some;
  const read = (file) => readFileSync(join(folder, file), "utf8");

  before(async () => {
    folder = writeFolder({});
    const { code, err } = await robotTools("modules", "--out", folder);
    assert.equal(code, 0, err);
    const names = ["core", ...hubLibraries].map((name) => "robot-" + name);
    files = Object.fromEntries(names.map((name) => [name, read(name + ".min.js")]));
    carProgram = join(writeFolder({ "car.js": CAR }), "car.js");
    const { libraries, wants } = select([carProgram]);
    some = await buildModules(libraries, "ESP32", wants);
  });

  async function run(code, engine, hub = {}) {
    const sim = await simulateSource({ hub: { code, files, ...hub } }, { engine });
    sim.run(LOADING_MS);
    return sim;
  }

  it("are plain ASCII, with names that fit Storage", () => {
    assert.equal(readdirSync(folder).length, hubLibraries.length + 2);
    for (const [name, code] of Object.entries(files)) {
      assert.ok(name.length <= 28, name);
      assert.doesNotMatch(code, /[^\n -~]/);
    }
  });

  it("refuse a library that does not exist", async () => {
    const { code, err } = await robotTools("modules", "motors");
    assert.equal(code, 2);
    assert.match(err, /motors.*motion/);
  });

  it("are chosen by whole libraries and by what programs name", () => {
    const { libraries, wants } = select(["light", carProgram]);
    assert.deepEqual(libraries, ["helpers", "light", "motion", "rc"]);
    assert.deepEqual(
      [wants("light", "RED"), wants("motion", "Servo"), wants("motion", "Motor")],
      [true, true, false],
    );
    assert.throws(() => select([join(writeFolder({ "a.js": "1" }), "a.js")]), /requires no module/);
  });

  it("hold only what a program uses, and name the cure for anything else", async () => {
    assert.ok(Object.values(some).join("").length < Object.values(files).join("").length / 8);
    const sim = await run('require("robot-motion").Motor', "node", { files: some });
    assert.match(
      sim.faults[0],
      /Motor is not in this copy of robot-motion\. Run robot-tools modules/,
    );
  });

  it("are installed from the command line, once, in place of others", async () => {
    const old = { "robot-light": "old", "robot-rc": "old", notes: "mine" };
    const board = new MockBoard({ files: new Map(Object.entries(old)), storageBytes: 5000 });
    const { port } = await onTcp(board);
    const install = () => robotTools("modules", carProgram, "--install", "--port", port);
    assert.match((await install()).err, /need \d+ bytes of Storage.*Nothing was changed/);
    assert.deepEqual([Object.fromEntries(board.files), board.events], [old, []]);
    board.storageBytes = 100_000;
    assert.match((await install()).out, /Removed robot-light[^]*verified by CRC/);
    assert.match((await install()).out, /skipped/);
    assert.deepEqual(Object.fromEntries(board.files), { notes: "mine", ...some });
    assert.deepEqual(board.events, ["reset", "compact", "load"]);
  });

  it("can load each export first, with every global that its code names", async () => {
    for (const library of hubLibraries) {
      const module = `require("robot-${library}")`;
      const hub = (await run("", "node")).hub("hub");
      const text = files["robot-core"] + files["robot-" + library];
      const parts = new Map(
        [...text.matchAll(/^if\(\$\$\((\d+)\)\)(.*)/gm)].map(([, id, code]) => [id, code]),
      );
      for (const [, name, ids] of text.matchAll(/^get (\w+)\(\).*?(\[\[.*\]\])/gm)) {
        const code = JSON.parse(ids)
          .flat()
          .map((id) => parts.get(String(id)))
          .join("");
        const undeclared = [...new Set(code.match(/\$\$\w+/g))].filter(
          (each) =>
            !code.includes(each + "=") && !text.includes(`defineProperty(global, "${each}"`),
        );
        assert.deepEqual(undeclared, [], name);
        assert.notEqual(hub.evaluate(`typeof ${module}.${name}`), "undefined", name);
      }
    }
  });

  onEachEngine((engine) => {
    it("drive a car from Storage", () => driveCar({ code: CAR, files: some }, { engine }));

    it("load what plays a Mechanism's servos when the first is made", async () => {
      const sim = await run(
        `var motion = require("robot-motion");
        [4, 5].forEach(function (pin) {
          var servo = new motion.Servo(pin);
          new motion.Mechanism([servo], [motion.sineWave({ amplitude: 9 * pin })]).updateMotorPwms(250);
          console.log(Math.round(servo.pulseWidth()));
        });`,
        engine,
      );
      assert.deepEqual([sim.faults, sim.hub("hub").log], [[], ["1700", "1750"]]);
    });

    it("have classes, functions, constants and enums", async () => {
      const sim = await run(
        `var motion = require("robot-motion"), light = require("robot-light");
        var Servo = motion.Servo;
        class Arm extends Servo {
          constructor() { super(4); }
          lift() { this.angle(45); return this.pulseWidth(); }
        }
        console.log(new Arm().lift(), motion.Servo === Servo, motion.Stop.HOLD);
        console.log(light.rgb(255, 0, 0) === light.RED, require("robot-board").BOARD);
        console.log(require("robot-sensors").VoiceCommand.GO_FORWARD);
        require("robot-helpers").wait(10).then(function () { console.log("waited"); });`,
        engine,
      );
      assert.deepEqual(
        [sim.faults, sim.hub("hub").log],
        [[], ["1750 true 2", "true ESP32", "22", "waited"]],
      );
    });

    it("share the pins, the PWM channels and the safety list", async () => {
      const sim = await run(
        `var motion = require("robot-motion"), board = require("robot-board");
        function attempt(make) { try { make(); } catch (error) { console.log(error.message); } }
        new motion.Servo(4).angle(0);
        [13, 14, 15].forEach(function (pin) { new board.PwmOutput(pin, { frequency: 50 }); });
        attempt(function () { new (require("robot-light").NeoPixelMatrix)({ pin: 4, width: 2 }); });
        attempt(function () { new board.PwmOutput(18, { frequency: 50 }); });
        global.motor = new motion.DCMotor({ pwm: 23, direction: 19 });
        motor.dc(50);
        setTimeout(function () { throw new Error("oops"); }, 10);`,
        engine,
      );
      const hub = sim.hub("hub");
      assert.match(hub.log[0], /D4 is taken by a Servo/);
      assert.match(hub.log[1], /no 50 Hz PWM is left for D18, after D13, D14, D15/);
      assert.equal(hub.pin(23).duty, 0);
      hub.evaluate("board.resumeMotors(), motor.dc(50)");
      assert.equal(hub.pin(23).duty, 0.5);
    });

    it("share the radio, and pin the console when they first need it", async () => {
      const without = await run('require("robot-helpers").wait(1); require("robot-rc");', engine);
      assert.equal(without.radio.status("hub").consolePinned, false);
      const sim = await run(
        `new (require("robot-rc").RCReceiver)({ name: "car" });
        try { new (require("robot-ble").UARTCentral)(); } catch (error) { console.log(error.message); }`,
        engine,
      );
      assert.match(sim.hub("hub").log[0], /peripheral/);
      assert.equal(sim.radio.status("hub").consolePinned, true);
    });
  });

  it("are built for another board, and refuse to be mixed or misplaced", async () => {
    const other = await buildModules(["board"], "ESP32C3_IDF4");
    const code = 'console.log(require("robot-board").BOARD)';
    const hubWith = async (hub) => (await run(code, "node", hub)).hub("hub");
    assert.deepEqual((await hubWith({ files: other, board: "ESP32C3_IDF4" })).log, [
      "ESP32C3_IDF4",
    ]);
    assert.match(
      (await hubWith({ files: other })).faults[0],
      /is for ESP32C3_IDF4.*--board ESP32\./,
    );
    const mixed = { ...files, "robot-board": other["robot-board"] };
    assert.match((await hubWith({ files: mixed })).faults[0], /different builds/);
  });

  (findInterpreter32() ? it : it.skip)(
    "leave that car room on an ESP32 (needs ESPRUINO_BIN_32)",
    async () => {
      const sim = await driveCar({ code: CAR, files }, { engine: "espruino", measureMemory: true });
      assert.ok(sim.hub("car").peakBlocks < 1800, `${sim.hub("car").peakBlocks} blocks`);
    },
  );

  onInterpreter(() => {
    const {
      "to RAM": toRam,
      "to flash": toFlash,
      "to flash, pretokenised": pretokenised,
    } = uploadModes;

    it("are installed by the Web IDE, which then need not find them on the web", async () => {
      const program =
        'var scale = require("robot-helpers").scale;\nprint("= " + scale(5, [0, 10], [0, 90]));';
      // The Linux interpreter has only 256 kB of Storage, which is too little for all of them.
      const { sent } = await throughWebIde(
        [read("install-modules.js"), program, CAR, modulesInstaller(some, "ESP32")],
        [toRam],
      );
      assert.deepEqual(filesUnpacked(linesSent(sent[0])), files);
      assert.ok(sent[0].length < Object.values(files).join("").length / 2);
      // With no timer to wake it, the interpreter takes in only 10 kB a second.
      const installer = sent[3].replace("\n", "\n\x10setInterval(function(){},5)\n");
      const lines = await typeIntoConsole(installer + sent[1].replace("reset();", ""), /^= /);
      assert.deepEqual(
        lines.filter((line) => /^(= |Uncaught|Installed|Not)/.test(line)),
        [`Installed ${Object.keys(some).join(", ")}.`, "= 45"],
      );
      await driveCar({ code: linesSent(sent[2]).join("\n"), files }, { engine: "espruino" });
    });

    it("are not left half installed when a line is lost", async () => {
      const lines = modulesInstaller(
        { "robot-a": "a".repeat(3000), "robot-b": "b" },
        "ESP32",
      ).split("\n");
      const program = lines.toSpliced(4, 1).join("\n") + 'print("= " + require("Storage").list())';
      const { sent } = await throughWebIde(program, [toRam]);
      const printed = (await typeIntoConsole(sent[0], /^= /)).join("\n");
      assert.match(printed, /^Not installed: robot-a\.[^]*^= robot-b$/m);
    });

    it("go into flash with the program when the Web IDE finds them on the web", async () => {
      const web = Object.fromEntries(
        Object.keys(files).map((name) => [`${SITE}${name}.min.js`, files[name]]),
      );
      const { sent, lookUps } = await throughWebIde(CAR, [toFlash, pretokenised], web);
      assert.deepEqual(
        lookUps.filter((url) => !web[url]),
        [],
      );
      for (const bytes of sent)
        await driveCar({ code: filesSent(bytes)[".bootcde"] }, { engine: "espruino" });
    });
  });
});

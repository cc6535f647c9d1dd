import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { buildHubs } from "../../tools/compiler/build.ts";
import { exampleFolder } from "../../tools/init/examples.ts";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { programInstaller, secondsToSend } from "../../tools/web-ide/installer.ts";
import { openInWebIde } from "../../tools/web-ide/open.ts";
import { packedLines, UNPACKER } from "../../tools/web-ide/pack.ts";
import { writeFolder } from "../support/build.ts";
import { onInterpreter } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";
import {
  filesSent,
  filesUnpacked,
  sendPaced,
  throughWebIde,
  typeIntoConsole,
  uploadModes,
} from "../support/web-ide.ts";

const MODES = ["to RAM", "to flash", "to flash, pretokenised"].map((name) => uploadModes[name]);

describe("packing for the Web IDE", () => {
  it("gives back any ASCII text, in characters that the IDE and the console pass on", () => {
    const word = fc.string({ unit: "binary-ascii", minLength: 1, maxLength: 40 });
    const words = fc.array(word, { minLength: 1, maxLength: 300, size: "max" });
    const picks = fc.array(fc.nat(), { minLength: 1, maxLength: 2000, size: "max" });
    const property = fc.property(words, picks, (known, chosen) => {
      const text = chosen.map((pick) => known[pick % known.length].replaceAll("\0", "'")).join("");
      const lines = packedLines("a", text, 0.5);
      assert.equal(filesUnpacked([UNPACKER, ...lines]).a, text);
      assert.match(lines.join(""), /^[ -~\x80-\xff]+$/);
    });
    fc.assert(property, { seed: 18, numRuns: 25 });
  });

  it("opens a program of any size, in the part of the address that no server sees", async () => {
    const text = `a=b&c #d? 100% +'"<\xff\n`.repeat(2000);
    const file = join(writeFolder({ "car.ide.js": text }), "car.ide.js");
    const opened = [];
    await openInWebIde(file, "ESP32", async (page) => void opened.push(page));
    const [, address] = /href="([^"<]+)"/.exec(readFileSync(opened[0], "utf8"));
    // The IDE splits at each & and =, and drops a piece with a second =.
    const [, ...values] =
      /^https:\/\/www\.espruino\.com\/ide\/#\?code=([^&=#]+)&amp;settings=([^&=#]+)$/.exec(address);
    assert.deepEqual(values.map(decodeURIComponent), [text, '{"BAUD_RATE":115200}']);
  });
});

describe("the tutorial's car, packed and sent by the Web IDE", () => {
  let bundle, toRam, bareToFlash, small;

  before(async () => {
    [bundle] = await buildHubs((await loadRobot(exampleFolder("rc-car"))).hubs.slice(0, 1));
    const code = `var car=${JSON.stringify(bundle.code)};print("= "+E.CRC32(car)+" "+car.length)`;
    const programs = [programInstaller(bundle), bundle.code, programInstaller({ ...bundle, code })];
    const { sent, lookUps } = await throughWebIde(programs, MODES);
    assert.deepEqual(lookUps, []);
    [toRam, , , , bareToFlash, , ...small] = sent;
  });

  it("is about half the bytes of the bare bundle", () => {
    assert.ok(toRam.length < 0.51 * bareToFlash.length, `${toRam.length} of ${bareToFlash.length}`);
  });

  it("takes the time that build says, and a slow hub keeps up, stores it and starts it", async () => {
    const sim = await simulateSource({ car: { code: "" } }, { served: true, cpu: "slow" });
    const seconds = sendPaced(sim, "car", toRam);
    assert.ok(Math.abs(secondsToSend(programInstaller(bundle), "ESP32") - seconds) < 1.5);
    sim.run(9000);
    assert.deepEqual([sim.faults, sim.hub("car").readFile(".bootcde")], [[], bundle.code]);
    assert.ok(sim.hub("car").log.includes("Stored in flash."));
    assert.equal(sim.radio.status("car").consolePinned, true);
  });

  it("leaves no erased files in the way of a program that uses Storage", async () => {
    const code = 'print(require("Storage").getStats().trashBytes + " wasted")';
    const sim = await simulateSource({ car: { code: "1" } }, { served: true });
    sendPaced(sim, "car", programInstaller({ ...bundle, code }));
    sim.run(3000);
    assert.equal(sim.hub("car").log.at(-1), "0 wasted");
  });

  // Linux copies what it reads from Storage, so no run there can show what a hub does without this.
  it("gives its timer a copy of the pretokenised text, whose file that timer erases", () => {
    const stored = filesSent(small[2])[".bootcde"];
    const RAW_STRING = "\xd1";
    assert.ok(stored.includes(`setTimeout(""+${RAW_STRING}`), stored.slice(-300));
  });

  onInterpreter(() => {
    // With no timer to wake it, the interpreter takes its input slowly.
    const type = (bytes, last) =>
      typeIntoConsole(bytes.replace("\n", "\n\x10setInterval(function(){},5)\n"), last);

    it("is stored and started whether the IDE sends it to RAM or to flash", async () => {
      for (const sent of small) {
        const lines = await type(sent, /^= /);
        assert.match(
          lines.join("\n"),
          new RegExp(`Stored in flash[^]*= \\d+ ${bundle.code.length}`),
        );
      }
    });

    it("keeps the old program if a byte is changed on the way", async () => {
      const old = '\n\x10require("Storage").write(".bootcde","1")\n';
      const list = '\x10setTimeout(()=>print("= "+S.list()+S.read(".bootcde")),50)\n';
      const lines = await type(
        small[0].replace("var car", "var cat").replace("\n", old) + list,
        /^= /,
      );
      assert.match(lines.join("\n"), /^Not stored\. Send it again\.\n+= \.bootcde1$/m);
    });
  });
});

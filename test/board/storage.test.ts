import assert from "node:assert/strict";
import { onEachEngine } from "../support/engines.ts";
import { startRig } from "../support/sensor-rig.ts";

describe("LogFile", () => {
  onEachEngine((engine) => {
    it("adds to what is there, and keeps whole lines when Storage is full", async () => {
      const rig = await startRig(engine, [], "new LogFile('log').writeline('first')");
      rig.hub.writeFile("ballast", "x".repeat(870 * 1024));
      rig.run("global.log=new LogFile('log')");
      rig.fails("(function(){for(;;) log.writeline('y'.repeat(999))})()", /Storage is full/);
      const content = rig.hub.readFile("log")!;
      assert.match(content, /^first\n(y{999}\n){8,}$/);
      assert.equal(rig.value("log.size()"), content.length);
      // Making the firmware compact could move the running program.
      rig.run("require('Storage').erase('ballast')");
      rig.fails("log.writeline('y'.repeat(999))", /erase it, and upload again/);
      rig.run("require('Storage').compact(); log.writeline('more')");
      assert.equal(rig.hub.readFile("log"), content + "more\n");
    });

    it("refuses what Storage would silently cut", async () => {
      const rig = await startRig(engine, []);
      rig.fails("new LogFile('n'.repeat(28))", /1 to 27 characters/);
      rig.fails("new LogFile('log').writeline('a\\xffb')", /none of them 255/);
    });
  });
});

import assert from "node:assert/strict";
import { button } from "../../tools/sim/index.ts";
import { onEachEngine } from "../support/engines.ts";
import { started } from "../support/library.ts";
import { bare, startRig } from "../support/sensor-rig.ts";
import { assertClose } from "../support/vectors.ts";

describe("Button", () => {
  onEachEngine((engine) => {
    it("counts each press once, through bounces, spikes and a busy hub", async () => {
      const wirings = [{ pin: 4 }, { pin: 23, to: "supply" }, { pin: 0 }] as const;
      const parts = wirings.map((wiring) => button({ ...wiring, bounceMs: 8 }));
      // A device's clock runs on while the hub is busy.
      let clock;
      const rig = await startRig(engine, [...parts, bare((port) => (clock = port.clock))]);
      const { sim, hub } = rig;
      const names = (ms) => rig.events(ms).map(({ name }) => name);
      wirings.forEach((wiring, index) => {
        const model = sim.device(parts[index]);
        rig.run(`global.key=new Button(${wiring.pin},${JSON.stringify(wiring)});
          record(key,'press'); record(key,'release')`);
        assert.deepEqual([names(50), rig.value("key.pressed()")], [[], false]);
        model.press();
        assert.deepEqual([names(300), hub.evaluate("key.pressed()")], [["press"], true]);
        model.release();
        const events = rig.events(100);
        assert.equal(events.length, 1);
        assertClose(events[0].value, 300, 12);
      });

      const model = sim.device(parts[2]);
      sim.hiccup(parts[2], "wrongReading", { count: 10 });
      assert.deepEqual(names(150), []);
      sim.hiccup(hub, "busy", { ms: 400 });
      const acts = ["press", "release", "press", "release"];
      acts.forEach((act, index) => clock.after(60 * (index + 1), () => model[act]()));
      assert.deepEqual(names(600), acts);

      assert.equal(rig.value("key.waitForPress({timeoutMs:50})"), false);
      assert.equal(rig.value("key.waitForRelease()"), true);
      const press = started(hub, "key.waitForPress()");
      model.press();
      sim.run(100);
      const release = started(hub, "key.waitForRelease()");
      sim.run(50);
      assert.deepEqual([press(), release()], [[true], []]);
      rig.run("key.close(); key.close()");
      sim.run(20);
      assert.deepEqual(release(), [false]);
      rig.fails("key.waitForPress()", "closed");
      rig.fails("new Button(34)", "unsupported", /no pull resistor/);
      rig.fails("new Button(4)", "busy");
      rig.run("global.key=new Button(0); for(var i=0;i<16;i++)key.waitForPress()");
      rig.fails("key.waitForPress()", "overflow");
    });

    it("keeps a press that falls between two waits of a loop, once, and not for long", async () => {
      const part = button({ pin: 4 });
      const rig = await startRig(engine, [part], "global.key=new Button(4)");
      const waitBriefly = () => rig.value("key.waitForPress({timeoutMs:10})");
      const tap = (restMs: number) => {
        rig.sim.device(part).press();
        rig.sim.run(40);
        rig.sim.device(part).release();
        rig.sim.run(restMs);
      };
      assert.equal(waitBriefly(), false);
      tap(40);
      assert.deepEqual([waitBriefly(), waitBriefly()], [true, false]);
      tap(300);
      assert.equal(waitBriefly(), false);
    });
  });
});

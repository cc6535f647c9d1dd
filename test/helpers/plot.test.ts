import assert from "node:assert/strict";
import { rcApp } from "../../tools/sim/index.ts";
import { MessageReader } from "../../tools/studio/page/remote/messages.ts";
import { buildSource } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";
import { runOn } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const IMPORTS = `
  import { plot } from "espruino-robot-tools/helpers";
  import { RCReceiver } from "espruino-robot-tools/rc";`;
const PROGRAM = `${IMPORTS}
  const remote = new RCReceiver();
  plot("before any remote", 1);
  Object.assign(globalThis, { plot, say: (text: string) => remote.showText(text) });`;

describe("plot", () => {
  onEachEngine((engine) => {
    /** Runs `code` on a hub with a remote, and gives what that gets within a second. */
    async function sentBy(code: string, cpu?: "free") {
      const phone = rcApp();
      const sim = await simulateSource({ hub: PROGRAM }, { engine, cpu, devices: { phone } });
      sim.run(700);
      runOn(sim.hub("hub"), code);
      sim.run(1000);
      assert.deepEqual([sim.faults, sim.hub("hub").log], [[], []]);
      const packets = sim
        .device(phone)
        .packets.map((bytes) => Buffer.from(bytes).toString("latin1"));
      // This byte only keeps the link.
      return packets.filter((packet) => packet !== "\x11");
    }

    it("sends the newest value of each name, and cuts a long name", async () => {
      assert.deepEqual(await sentBy(`plot("a", 9); plot("a", -2); plot("n".repeat(40), 0.5)`), [
        "P\x01\0\0\0\x3f" + "n".repeat(14),
        "n".repeat(18) + "\0",
        "P\x01\0\0\0\xc0a\0",
      ]);
    });

    it("sends less while the hub is busy", async () => {
      const sent = await sentBy(`for (var i = 0; i < 16; i++) plot("" + i, i);
        setInterval(function () { for (var end = getTime() + 0.09; getTime() < end; ); }, 100)`);
      assert.ok(sent.length >= 3 && sent.length <= 6, `${sent.length} messages`);
    });

    it("gives 16 names their turns at a bounded rate, and lets text through", async () => {
      const reader = new MessageReader();
      const sent = await sentBy(
        `
        setInterval(function () { for (var i = 0; i < 20; i++) plot("line " + i, i); }, 30);
        setTimeout(say, 500, "still here")`,
        "free",
      );
      const messages = sent.flatMap((notification) => reader.read(notification));
      const points = messages.filter(({ type }) => type === "plot");
      assert.ok(points.length > 18 && points.length <= 25, `${points.length} points`);
      assert.ok(points.every(({ name, value }) => name === "line " + value));
      assert.equal(new Set(points.map(({ name }) => name)).size, 16);
      assert.ok(messages.some(({ text }) => text === "still here"));
    });
  });

  it("brings no radio into a program, and costs one that does not plot nothing", async () => {
    const [plotter, receiver] = [
      await buildSource(`${IMPORTS} plot("x", 1);`),
      await buildSource(`${IMPORTS} new RCReceiver();`),
    ];
    assert.match(plotter.code, /"plot"/);
    assert.doesNotMatch(plotter.code, /NRF|Bluetooth/);
    assert.doesNotMatch(receiver.map, /helpers[/\\]+plot/);
  });
});

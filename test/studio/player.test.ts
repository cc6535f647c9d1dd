import assert from "node:assert/strict";
import { rcApp, servo } from "../../tools/sim/index.ts";
import { Player } from "../../tools/studio/live/player.ts";
import { buildSource } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";

const receiver = (options: string): string => `
  import { plot } from "espruino-robot-tools/helpers";
  import { fromBroadcast, RCReceiver } from "espruino-robot-tools/rc";
  const remote = new RCReceiver({ ${options} });
  remote.on("state", () => console.log("x " + remote.controllerState(0)));
  remote.on("state", () => plot("x", remote.controllerState(0)));`;

const SOURCES = {
  linked: receiver('name: "car"'),
  listener: 'const NAME = "far";' + receiver("name: NAME, transport: fromBroadcast"),
  broadcaster: `
    import { RCTransmitter, toBroadcast } from "espruino-robot-tools/rc";
    const remote = new RCTransmitter({ name: "far", transport: toBroadcast });
    remote.setStick(0, 11);
    remote.transmit();`,
  plotter: `
    import { plot } from "espruino-robot-tools/helpers";
    plot("größe", -1.5);
    plot("nothing", NaN);
    let count = 0;
    setInterval(() => plot("count", ++count), 10);`,
  chatterer: `
    import { plot } from "espruino-robot-tools/helpers";
    setInterval(() => {
      for (let i = 0; i < 400; i++) {
        console.log("x".repeat(2000));
        plot("n" + i, i);
      }
    }, 50);`,
};

describe("studio's player", () => {
  const bundles = {};
  let player: Player;
  afterEach(() => player.close());

  async function play(hubs, { engine = "node", cpu = undefined, ...rest } = {}) {
    const built = [];
    for (const [name, { program, ...settings }] of Object.entries(hubs)) {
      bundles[program] ??= await buildSource(SOURCES[program]);
      built.push({ ...settings, bundle: { ...bundles[program], name } });
    }
    player = new Player({ engine, cpu });
    player.load("robot", { folder: ".", hubs: built, ...rest });
  }

  function after(ms: number) {
    for (; ms > 0; ms -= 100) player.advance(100);
    return player.frame()!;
  }

  const logAfter = (ms: number): string[] => after(ms).entries.map(({ text }) => text);
  const steer = (x: number): void =>
    player.obey({ type: "controls", packet: [x, ...Array(10).fill(0)] });

  onEachEngine((engine) => {
    it("gets every plotted value, from the first statement and after a power cut", async () => {
      await play({ hub: { program: "plotter", uptimeMs: 5000 } }, { engine, cpu: "free" });
      const [first, ...counts] = after(200).samples;
      assert.deepEqual([first.name, first.value], ["größe", -1.5]);
      assert.equal(counts.length, 19);
      counts.forEach(({ name, value, timeMs }, at) => {
        assert.deepEqual([name, value], ["count", at + 1]);
        assert.ok(Math.abs(timeMs - 10 * value) < 3, `${value} came at ${timeMs} ms`);
      });
      player.obey({ type: "power", hub: "hub", on: false });
      assert.deepEqual(after(200).samples, []);
      player.obey({ type: "power", hub: "hub", on: true });
      const [again] = after(100).samples;
      assert.deepEqual([again.name, Math.round(again.timeMs / 10)], ["größe", 40]);
    });
  });

  describe("with a phone and a scenario", () => {
    const phone = rcApp({ connectTo: "car" });
    beforeEach(() =>
      play(
        { car: { program: "linked", devices: { arm: servo({ pin: 4 }) } } },
        {
          devices: { phone },
          scenario(sim) {
            sim.device(phone).set({ leftX: 22 });
            sim.every(500, () => sim.radio.restore());
            sim.at(2100, () => sim.radio.cut("car"));
          },
        },
      ),
    );

    it("takes over from both, and gives way again", () => {
      assert.deepEqual(logAfter(1500), ["x 22"]);
      steer(77);
      player.obey({ type: "drive", receiver: { hub: "car" } });
      assert.deepEqual(logAfter(3000), ["x 0", "x 77"]);
      player.obey({ type: "restart" });
      assert.equal(logAfter(3000).at(-1), "x 77");
      player.obey({ type: "drive" });
      assert.deepEqual(logAfter(1500), ["x 22"]);
    });

    it("takes over a robot that the scenario has taken out of range", () => {
      assert.equal(after(2200).hubs[0].inRange, false);
      steer(77);
      player.obey({ type: "drive", receiver: { hub: "car" } });
      assert.equal(logAfter(2000).at(-1), "x 77");
    });

    it("keeps a link cut, and listed, until the page restores it", () => {
      after(1000);
      player.obey({ type: "cut", name: "phone", other: "car", cut: true });
      const { entries, links } = after(8000);
      assert.deepEqual(
        entries.map(({ text }) => text),
        ["x 0"],
      );
      assert.deepEqual(links, [{ central: "phone", peripheral: "car", state: "cut" }]);
      player.obey({ type: "cut", name: "phone", other: "car", cut: false });
      assert.deepEqual(logAfter(2000), ["x 22"]);
    });

    it("pauses, changes speed, and reports the loss that it is given", () => {
      player.obey({ type: "speed", speed: 0.5 });
      assert.equal(after(2000).timeMs, 1000);
      player.obey({ type: "pause", paused: true });
      assert.deepEqual([after(500).timeMs, player.frame().links[0].loss], [1000, 0]);
      player.obey({ type: "pause", paused: false });
      player.obey({ type: "loss", loss: 0.4 });
      const { loss } = after(1900).links[0];
      assert.ok(loss > 0.2 && loss < 0.6, String(loss));
    });
  });

  it("drives a receiver of broadcasts, alone or against the robot's own remote", async () => {
    for (const others of [{}, { other: { program: "broadcaster" } }]) {
      await play({ car: { program: "listener" }, ...others });
      const { remote, entries } = after(500);
      assert.deepEqual(remote.receivers, [{ hub: "car", broadcastName: "far" }]);
      assert.equal(entries.at(-1)?.text, others.other && "x 11");
      steer(77);
      player.obey({ type: "drive", receiver: remote.receivers[0] });
      assert.equal(logAfter(2000).at(-1), "x 77");
      assert.equal(player.frame().hubs[0].broadcastLoss, others.other ? undefined : 0);
      player.close();
    }
  });

  it("bounds a frame, and says how many lines it leaves out", async () => {
    await play({ hub: { program: "chatterer" } }, { cpu: "free" });
    const { entries, samples } = after(2000);
    assert.deepEqual([entries.length, entries[0].text.length, samples.length], [201, 1000, 5000]);
    assert.match(entries[200].text, /^\d+ lines came too fast/);
  });
});

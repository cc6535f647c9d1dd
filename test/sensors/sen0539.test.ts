import assert from "node:assert/strict";
import fc from "fast-check";
import type { SEN0539Options } from "../../tools/sim/devices/sensors/sen0539.ts";
import { sen0539, type EngineName } from "../../tools/sim/index.ts";
import { buildSource } from "../support/build.ts";
import { onEachEngine } from "../support/engines.ts";
import {
  check,
  chunkSizes,
  literal,
  noiseWith,
  split,
  startRig,
  UART,
} from "../support/sensor-rig.ts";
import type { Rig } from "../support/sensor-rig.ts";

async function start(engine: EngineName, options: SEN0539Options = {}, soft = false) {
  const part = sen0539(options);
  const link = options.tx ? "uart(9600)" : `i2c(${soft})`;
  const rig = await startRig(engine, [part], `global.voice=new SEN0539(${link})`);
  return { rig, sensor: rig.sim.device(part) };
}

const heard = (rig: Rig, ms: number) => rig.events(ms).map(({ value }) => value.code ?? value);

function phraseFrame(id: number): number[] {
  const sum = 0xa0 + 0x91 + id;
  return [0xf4, 0xf5, 1, 0, 0xa0, 0x91, 0, id, sum & 255, sum >> 8, 0xfb];
}

describe("SEN0539", () => {
  onEachEngine((engine) => {
    for (const [link, heard] of [
      ["i2c()", "command"],
      ["i2c()", "error"],
      ["uart(9600)", "command"],
    ]) {
      it(`gets its settings again after a restart, on ${link}, listening for ${heard}`, async () => {
        const part = sen0539(link === "i2c()" ? {} : UART);
        const setup = `global.voice=new SEN0539(${link}); record(voice,'${heard}'); record(voice,'reset')`;
        const rig = await startRig(engine, [part], setup);
        const sensor = rig.sim.device(part);
        for (const call of ["setVolume(3)", "setWakeTime(40)", "setMuteMode(true)"]) {
          rig.value("voice." + call);
        }
        rig.sim.hiccup(part, "reset", { ms: 50 });
        rig.sim.run(100);
        assert.equal(sensor.volume, 7);
        assert.deepEqual(
          rig.events(3000).map(({ name }) => name),
          ["reset"],
        );
        assert.deepEqual([sensor.volume, sensor.wakeTime, sensor.muted], [3, 40, true]);
      });
    }

    for (const wiring of [{}, UART]) {
      const link = wiring === UART ? "UART" : "I2C";
      it(`emits each phrase once, and makes settings, on ${link}`, async () => {
        const { rig, sensor } = await start(engine, wiring);
        rig.run("record(voice,'command')");
        sensor.say(22);
        assert.deepEqual(heard(rig, 300), [], "it was asleep");
        rig.value("voice.wake()");
        sensor.say(22);
        assert.deepEqual(heard(rig, 500), [22]);
        assert.deepEqual(rig.value("[voice.getCmdId(),voice.getCmdId()]"), [22, 0]);

        assert.ok(rig.longestDelay("voice.playCmdId(23)") < 10);
        rig.value("Promise.all([voice.setVolume(0),voice.setWakeTime(200)])");
        assert.deepEqual([sensor.played.at(-1), sensor.muted, sensor.wakeTime], [23, true, 200]);
        rig.value("voice.setVolume(20)");
        assert.deepEqual([sensor.muted, sensor.volume], [false, 20]);
        rig.fails("voice.setVolume(21)", /the volume must be a number from 0 to 20/);
        rig.fails("voice.setWakeTime(256)", /the wake time must be a number from 0 to 255/);
        rig.fails(wiring === UART ? "voice.getWakeTime()" : "voice.reset()", "unsupported");

        rig.run("voice.close(); voice.close()");
        sensor.say(24);
        assert.deepEqual(heard(rig, 300), []);
        rig.fails("voice.getCmdId()", "closed");
      });
    }

    for (const soft of [false, true]) {
      const bus = soft ? "a soft bus" : "a hardware bus";
      it(`reports an absent and an unplugged sensor once on ${bus}`, async () => {
        const { rig, sensor } = await start(engine, { absent: true }, soft);
        rig.fails("voice.setVolume(5)", "absent", /I2C 0x64/);
        rig.fails("voice.getWakeTime()", "absent");
        rig.run("record(voice,'command'); record(voice,'error')");
        assert.deepEqual(heard(rig, 2000), ["absent"]);
        sensor.plug();
        sensor.say(2);
        assert.deepEqual(heard(rig, 200), [2]);
        sensor.wakeTime = 255;
        assert.equal(rig.value("voice.getWakeTime()"), 255);
        sensor.unplug();
        assert.deepEqual(heard(rig, 2000), ["unplugged"]);
      });

      it(`misses and invents nothing with one read in five failing on ${bus}`, async () => {
        const { rig, sensor } = await start(engine, { readFailures: 0.2 }, soft);
        rig.run("record(voice,'command'); record(voice,'error')");
        const spoken = [
          2,
          ...Array.from({ length: engine === "node" ? 120 : 15 }, (_, at) => 22 + at),
        ];
        spoken.forEach((id, at) => rig.sim.at(rig.sim.now + 500 * at, () => sensor.say(id)));
        assert.deepEqual(heard(rig, 500 * spoken.length), spoken);
        assert.equal(rig.value("voice.getWakeTime()"), 15);
      });
    }

    it("has getCmdId ride out a passing fault, and throw at a lasting one", async () => {
      const { rig, sensor } = await start(engine);
      const ask = () => (rig.sim.run(60), rig.settle("voice.getCmdId()"));
      assert.deepEqual(ask(), { value: 0 });
      sensor.say(2);
      rig.sim.hiccup(sensor, "failedTransfer", { count: 2 });
      assert.deepEqual([ask(), ask(), ask()], [{ value: 0 }, { value: 0 }, { value: 2 }]);
      sensor.unplug();
      const codes = Array.from({ length: 10 }, () => ask().error?.code);
      assert.equal(codes.indexOf("unplugged"), 9);
    });

    it("gives no false phrase on a noisy, slow UART", async () => {
      const { rig, sensor } = await start(engine, { ...UART, noise: 0.05, delayMs: 300 });
      rig.run("record(voice,'command')");
      rig.sim.every(200, () => sensor.say(2));
      const ids = heard(rig, 10000);
      assert.ok(ids.length > 15 && ids.length < 45, `${ids.length} phrases`);
      assert.deepEqual([...new Set(ids)], [2]);
    });

    it("reads the phrases between any noise, however the bytes are split", async () => {
      const rig = await startRig(engine, []);
      const phrases = fc.array(
        fc.tuple(noiseWith(0xf4, 0xf5, 0, 8), fc.integer({ min: 1, max: 208 })),
      );
      const property = fc.property(phrases, chunkSizes, (parts, sizes) => {
        const bytes = parts.flatMap(([noise, id]) => [...noise, ...phraseFrame(id)]);
        rig.run(`var line=scripted([]); record(new SEN0539(line),'command');
          line.play(${literal(split(bytes, sizes))})`);
        assert.deepEqual(
          heard(rig, 5),
          parts.map(([, id]) => id),
        );
      });
      check(engine, property);
    });
  });

  it("costs a program neither the ids' names nor, unless imported, the phrases", async () => {
    const { code } = await buildSource(`
      import { SEN0539, VoiceCommand } from "espruino-robot-tools/sensors";
      new SEN0539(I2C1).on("command", (id) => console.log(id === VoiceCommand.GO_FORWARD));`);
    assert.doesNotMatch(code, /GO_FORWARD|RETREAT|Go forward/);
  });
});

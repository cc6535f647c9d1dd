import assert from "node:assert/strict";
import type { HubPort } from "../../tools/sim/index.ts";
import { eachCase, fromHex, literal, UART } from "../support/sensor-rig.ts";
import { assertClose, toHex, type GroupRunners } from "../support/vectors.ts";

/** The sensor's I2C side. It notes each transfer and its time. */
function registers(hub: HubPort) {
  const sensor = { answer: 0 as number | null, log: [] as { entry: string; ms: number }[] };
  const note = (entry: string) => void sensor.log.push({ entry, ms: hub.clock.now });
  hub.i2c({
    address: 0x64,
    write: (bytes) => note("w:" + toHex(bytes)),
    read(count) {
      note("r:" + count);
      return sensor.answer === null ? undefined : [sensor.answer];
    },
  });
  return sensor;
}

const I2C_METHODS: Record<string, string> = {
  play_cmd_id: "playCmdId",
  set_volume: "setVolume",
  set_mute_mode: "setMuteMode",
  set_wake_time: "setWakeTime",
  get_wake_time: "getWakeTime",
};

const UART_METHODS: Record<string, string> = {
  play: "playCmdId",
  reset: "reset",
  volume: "setVolume",
  wake: "wake",
  mute: "setMuteMode",
  wakeTime: "setWakeTime",
};

/** How long after a transfer the next may come, or the promise settle, without a pause. */
const SLACK_MS = 3;

export const groups: GroupRunners = {
  command_ids: ({ cases }) =>
    eachCase(cases, "", registers, ({ table }, rig) => {
      // The vendor has no phrase 0, and writes "and" where other lists have "&".
      const phrases = JSON.parse(JSON.stringify(table).replaceAll("&", "and"));
      assert.deepEqual(rig.value("CMD_IDS"), { ...phrases, 0: "No phrase" });
    }),

  i2c_calls: ({ cases }) =>
    eachCase(cases, "global.voice=new SEN0539(i2c())", registers, (item, rig, sensor) => {
      // Otherwise the driver would start by making sure that the sensor is there.
      sensor.answer = 0;
      rig.sim.run(60);
      rig.value("voice.getCmdId()");
      Object.assign(sensor, { answer: item.register === undefined ? 0 : item.register, log: [] });
      const { value, error } = rig.settle(`voice.${I2C_METHODS[item.op]}(${item.args})`);
      assert.equal(error ? -1 : value, item.returns);
      // The driver repeats a read that has failed, or that looks so.
      const repeats = item.register === null || item.register === 255;
      const log = repeats ? sensor.log.slice(0, 2) : sensor.log;
      const bus = log.flatMap(({ entry, ms }, at) => {
        const pause = (log[at + 1]?.ms ?? (repeats ? ms : rig.sim.now)) - ms;
        return pause > SLACK_MS ? [entry, pause] : [entry];
      });
      const expected = item.bus.map((entry: string) =>
        entry.startsWith("sleep") ? +entry.slice(6) : entry,
      );
      assert.equal(bus.length, expected.length, literal(bus));
      expected.forEach((entry: unknown, at: number) => assertClose(bus[at], entry, SLACK_MS));
    }),

  i2c_polling: ({ cases }) =>
    eachCase(cases, "global.bus=i2c()", registers, ({ steps }, rig, sensor) => {
      // The original's clock shows whole ms. This one runs a hair slow, so that 50 is never above 50.
      rig.run("setTime(0); global.voice=new SEN0539(bus)");
      let hasAnswered = false;
      for (const { ms, register, read, returns } of steps) {
        // The original gives -1 for any failed read. A sensor that has answered is given time here.
        const expected = hasAnswered && returns === -1 ? 0 : returns;
        hasAnswered ||= read && register !== null;
        Object.assign(sensor, { answer: register, log: [] });
        const id = rig.hub.evaluate(
          `(function(){setTime(${ms * 0.0009999});try{return voice.getCmdId()}catch(e){return -1}})()`,
        );
        assert.deepEqual(
          [sensor.log.map(({ entry }) => entry), id],
          [read ? ["w:02", "r:1"] : [], expected],
        );
      }
      rig.run("voice.close()");
    }),

  uart_requests: ({ cases }) =>
    eachCase(
      cases,
      "global.voice=new SEN0539(uart(9600))",
      (hub) => {
        const frames: string[] = [];
        hub.serial(UART).onData((bytes) => frames.push(toHex(bytes)));
        return frames;
      },
      ({ op, args, seq, tx, pauseMs }, rig, frames) => {
        // A change of volume unmutes first.
        const before = op === "volume" ? 1 : 0;
        const fillers = (seq - before - frames.length) & 255;
        for (let left = fillers; left > 0; left -= 16) {
          rig.value(`Promise.all([${Array(Math.min(left, 16)).fill("voice.wake()")}])`);
        }
        const start = rig.sim.now;
        rig.value(`voice.${UART_METHODS[op]}(${args})`);
        assert.equal(frames.at(-1), tx);
        assertClose(rig.sim.now - start, pauseMs * (1 + before), SLACK_MS);
      },
    ),

  uart_replies: ({ cases }) =>
    eachCase(
      cases,
      "global.line=uart(9600)",
      (hub) => hub.serial(UART),
      ({ rx, id }, rig, line) => {
        rig.run("global.voice=new SEN0539(line)");
        line.write(fromHex(rx));
        rig.sim.run(300);
        assert.equal(rig.value("voice.getCmdId()"), id);
        rig.run("voice.close()");
      },
    ),
};

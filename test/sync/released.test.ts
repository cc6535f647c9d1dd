import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { peer } from "../support/ble.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, runOn } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose, toHex } from "../support/vectors.ts";

const released = JSON.parse(readFileSync(new URL("released-bytes.json", import.meta.url), "utf8"));
const source = exposing({
  sync: "MessageChannel, TimelineFollower, TimelineLeader",
  board: "openSerial",
});
const bytesOf = (hex) => Buffer.from(hex, "hex");

const TIMELINE = `{ name: "robot", values: ["a", "b", "c", "d"] }`;
/** What the recorded leader did. */
const LEADER = `line = new TimelineLeader(${TIMELINE});
  setTimeout(function () { line.rate = -2500; line.setValue("a", 258); line.setValue("d", -2); }, 1050);
  setTimeout(function () { line.time = 1e6; line.pause(); }, 2050)`;
/** What the recorded channel sent. */
const MESSAGES = [{ go: [1, -2.5, null], text: "a message that is too long for one frame" }, true];

describe("hubs of version 0.1.0", () => {
  onEachEngine((engine) => {
    it("lead a follower", async () => {
      const leader = peer();
      const sim = await simulateSource({ hub: source }, { engine, devices: { leader } });
      const hub = sim.hub("hub");
      sim.run(400);
      runOn(hub, `line = new TimelineFollower(${TIMELINE})`);
      const states = released.timeline.map((hex) => {
        sim.device(leader).advertise(bytesOf(hex), { intervalMs: 20, connectable: false });
        sim.run(100.3);
        return hub.evaluate(
          `[line.time, line.rate, line.paused, line.value("a"), line.value("d")]`,
        );
      });
      assertClose(states[10], [1103, 1000, false, 0, 0], 15);
      assertClose(states[20], [-706, -2500, false, 258, -2], 40);
      assert.deepEqual(states[25], [1e6, -2500, true, 258, -2]);
    });

    it("get the packets from a leader that one of their own would send", async () => {
      const sim = await simulateSource({ hub: source }, { engine, cpu: "free" });
      const packets: string[] = [];
      sim.run(10);
      sim.radio.onPacket(({ value }) => {
        if (value[4] === 0x54 && packets.at(-1) !== toHex(value)) packets.push(toHex(value));
      });
      runOn(sim.hub("hub"), LEADER);
      sim.run(2590);
      /** A packet's fixed bytes, and the three numbers that depend on when it was sent. */
      function fields(hex, _index, all) {
        const bytes = bytesOf(hex);
        const stamp = (bytes.readUInt16BE(9) - bytesOf(all[0]).readUInt16BE(9)) & 0xffff;
        const time = Buffer.concat([bytes.subarray(13, 19), Buffer.alloc(2)]).readDoubleBE();
        const fixed = hex.slice(0, 18) + (bytes[12] & 127) + hex.slice(38);
        return [fixed, stamp, bytes.readUInt16BE(11) >> 7, time / 2.5];
      }
      assertClose(packets.map(fields), released.timeline.map(fields), 8);
    });

    it("exchange the same frames of a channel", async () => {
      const tap = (world) => ({
        kind: "tap",
        snapshot: () => ({}),
        line: world.hub("hub").serial({ tx: 19, rx: 18 }),
      });
      const sim = await simulateSource({ hub: source }, { engine, cpu: "free", devices: { tap } });
      const [hub, { line }] = [sim.hub("hub"), sim.device(tap)];
      const written: string[] = [];
      line.onData((bytes) => written.push(toHex(bytes)));
      sim.run(400);
      // A channel takes its first number from the µs of the clock. The recorded ones had 300.
      const open = (stream) =>
        runOn(
          hub,
          `${stream}; setTime(0); setTime(0.0003005 - getTime()); channel = new MessageChannel(stream); got = [];
           channel.on("message", function (message) { got.push(message); })`,
        );
      const say = (hex) => (line.write(bytesOf(hex)), sim.run(180));

      open("stream = openSerial({ tx: 19, rx: 18 })");
      for (const { sender } of released.channel) say(sender);
      assert.deepEqual(hub.evaluate("got"), MESSAGES);
      assert.deepEqual(
        written.splice(0),
        released.channel.map(({ answer }) => answer),
      );

      runOn(hub, "channel.close()");
      open("");
      runOn(
        hub,
        `${JSON.stringify(MESSAGES)}.forEach(function (message) {
           channel.send(message).then(function (result) { got.push(result); });
         })`,
      );
      sim.run(40);
      for (const { answer } of released.channel) say(answer);
      assert.deepEqual(
        written,
        released.channel.map(({ sender }) => sender),
      );
      assert.deepEqual(hub.evaluate("got"), ["delivered", "delivered"]);
    });
  });
});

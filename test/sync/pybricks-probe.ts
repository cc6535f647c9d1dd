// A hub that broadcasts what a test says, and observes a peer that stands for a LEGO hub.
import assert from "node:assert/strict";
import { bytesLiteral, textLiteral } from "../serialtalk/probe.ts";
import { peer } from "../support/ble.ts";
import { onEachEngine } from "../support/engines.ts";
import { simulateSource } from "../support/sim.ts";
import { assertClose, toHex, type VectorGroup } from "../support/vectors.ts";

const source = `
  import { Float } from "espruino-robot-tools/helpers";
  import { PybricksBroadcaster, PybricksObserver } from "espruino-robot-tools/sync";
  let broadcaster: PybricksBroadcaster | undefined;
  let observer: PybricksObserver | undefined;
  const describe = (value: any): unknown =>
    Array.isArray(value) ? value.map(describe)
    : typeof value === "string" ? { str: btoa(value) }
    : value instanceof Uint8Array ? { bytes: btoa(E.toString(value, "")) }
    : value;
  Object.assign(globalThis, {
    Float,
    /** Closes both, and opens them on a channel if one is given. */
    tune(channel?: number, maxAgeMs?: number) {
      broadcaster?.close();
      observer?.close();
      if (channel === undefined) return;
      broadcaster = new PybricksBroadcaster({ channel, maxAgeMs });
      observer = new PybricksObserver({ channel });
      observer.on("data", (data) => console.log("data " + data));
      observer.on("silence", () => console.log("silence"));
    },
    broadcast: (data: any) => broadcaster!.broadcast(data),
    observe: () => describe(observer!.observe()),
    forget: () => observer!.forget(),
    strength: () => observer!.signalStrength(),
  });`;

/** @param addresses Of the LEGO hub and of another. */
export async function startProbe(engine, addresses: string[] = []) {
  const [lego, other] = [0, 1].map((index) => peer({ address: addresses[index] }));
  const sim = await simulateSource({ hub: source }, { engine, devices: { lego, other } });
  const heard: string[] = [];
  sim.run(400);
  sim.device(lego).scan(({ data }) => heard.push(toHex(data)));
  return {
    sim,
    hub: sim.hub("hub"),
    /** The hex of each packet that the hub has sent. */
    heard,
    lego: sim.device(lego),
    other: sim.device(other),
    /** Has the LEGO hub repeat a packet for a while. */
    advertise(hex, ms = 150) {
      sim.device(lego).advertise(Buffer.from(hex, "hex"), { connectable: false });
      sim.run(ms);
    },
  };
}

const expressions = {
  int: String,
  bool: String,
  float: (value) => `new Float(${value})`,
  str: textLiteral,
  bytes: (hex) => `E.toUint8Array(${bytesLiteral(hex)})`,
};

function asObserved([type, value]) {
  if (type === "float") return Math.fround(value);
  if (type !== "str" && type !== "bytes") return value;
  return { [type]: Buffer.from(value, type === "str" ? "utf8" : "hex").toString("base64") };
}

export function checkBroadcastVectors({ cases }: Pick<VectorGroup, "cases">): void {
  onEachEngine((engine) => {
    it(`broadcasts and observes each packet (${cases.length} cases)`, async () => {
      const { sim, hub, heard, advertise } = await startProbe(engine);
      for (const { in: given, expected } of cases) {
        const values = given.values.map(([type, value]) => expressions[type](value));
        const send = () => hub.evaluate(`broadcast(${given.single ? values[0] : `[${values}]`})`);
        hub.evaluate(`tune(${given.channel})`);
        if (expected === "error") {
          assert.throws(send, /do not fit in 26/);
          continue;
        }
        send();
        advertise(expected);
        assert.equal(heard.at(-1), expected);
        const observed = given.values.map(asObserved);
        assertClose(hub.evaluate("observe()"), given.single ? observed[0] : observed, 1e-9);
      }
      assert.deepEqual(sim.faults, []);
    });
  });
}

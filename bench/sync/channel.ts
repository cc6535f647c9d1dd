// Two hubs that send to each other at once over BLE, while the computer keeps the books.
import { simulate, type Hub, type Simulation } from "../../tools/sim/index.ts";
import { assertOk, program } from "../simulated.ts";

/** Longer than the 6 s after which a link gives up. */
const OUT_OF_RANGE_MS = 7000;
const STEP_MS = 50;
const LIMIT_MS = 3600_000;

/** Holds what frames are made of, and what the firmware adds to a stream or acts on. */
const FILLER = String.raw`"a\n\t\x11\x13\x03\0\x01\"\\<>\xff" + "The quick brown fox jumps over the lazy dog, 0123456789"`;

/** What became of the messages of one direction. */
class Ledger {
  readonly sent: string[] = [];
  readonly arrivals: number[] = [];
  /** By id: the result of `send`, or `restarted` if the sender's program ended first. */
  readonly results = new Map<number, string>();
  corrupt = 0;
  private starts = 0;

  constructor(
    readonly sender: Hub,
    readonly messages: number,
  ) {}

  /** Has a program that is new go on with the next message. */
  keepSending(): void {
    if (this.sender.starts === this.starts) return;
    this.starts = this.sender.starts;
    for (const id of this.sent.keys()) if (!this.results.has(id)) this.results.set(id, "restarted");
    this.sender.evaluate(`send(${this.sent.length}, ${this.messages}, ${FILLER})`);
  }

  enter(hub: string | undefined, line: string): void {
    const [, word, json, id] = /^(\w+) (\[(\d*).*)$/s.exec(line) ?? [];
    if (!word || (word === "got") === (hub === this.sender.name)) return;
    if (word === "sent") this.sent[+id] = json;
    else if (word !== "got") this.results.set(+id, word);
    else if (json === this.sent[+id]) this.arrivals.push(+id);
    else this.corrupt++;
  }
}

/** Counts over both directions. */
export interface ChannelOutcome {
  /** Never arrived, though neither its result nor a restart of the sender said so. */
  lost: number;
  duplicated: number;
  /** Arrived changed, out of order, or after being reported as not sent. */
  corrupt: number;
  /** Never arrived, with notice. */
  failed: number;
  restarts: number;
  /** Of JSON in one direction, while as much goes the other way. */
  bytesPerSecond: number;
}

function summarise(simulation: Simulation, ledgers: Ledger[]): ChannelOutcome {
  const outcome = { lost: 0, duplicated: 0, corrupt: 0, failed: 0, restarts: 0, bytesPerSecond: 0 };
  for (const { sender, messages, sent, arrivals, results, corrupt } of ledgers) {
    const arrived = new Set(arrivals);
    outcome.duplicated += arrivals.length - arrived.size;
    outcome.corrupt += corrupt + arrivals.filter((id, at) => id < arrivals[at - 1]).length;
    outcome.restarts += sender.starts - 1;
    for (let id = 0; id < messages; id++) {
      const result = results.get(id) ?? "delivered";
      if (!arrived.has(id)) outcome[result === "delivered" ? "lost" : "failed"]++;
      else if (result === "full" || result === "unsent") outcome.corrupt++;
      else outcome.bytesPerSecond += sent[id].length / ledgers.length / (simulation.now / 1000);
    }
  }
  return outcome;
}

/** Every other cut ends the link at once; the rest put the hubs out of range until it times out. */
function cutLink(simulation: Simulation, count: number): void {
  const { radio } = simulation;
  if (count % 2) return radio.dropLink("central");
  radio.cut("central");
  simulation.at(simulation.now + OUT_OF_RANGE_MS, () => radio.restore());
}

/** Sends so many messages each way, and cuts the link so many times meanwhile. */
export async function runChannel(messages: number, cutCount: number): Promise<ChannelOutcome> {
  const simulation = await simulate({
    version: 1,
    hubs: {
      central: { program: program("channel-central") },
      peripheral: { program: program("channel-peripheral") },
    },
  });
  const ledgers = simulation.hubs.map((hub) => new Ledger(hub, messages));
  simulation.onEntry(({ hub, text }) => ledgers.forEach((ledger) => ledger.enter(hub, text)));
  let cuts = 0;
  while (ledgers.some(({ results }) => results.size < messages) && simulation.now < LIMIT_MS) {
    simulation.run(STEP_MS);
    for (const ledger of ledgers) ledger.keepSending();
    const progress = Math.max(...ledgers.map(({ results }) => results.size)) / messages;
    const isUp = simulation.radio.phase("central") === "traffic";
    if (isUp && cuts < cutCount && progress > (cuts + 1) / (cutCount + 1))
      cutLink(simulation, cuts++);
  }
  simulation.close();
  assertOk(simulation);
  if (cuts < cutCount) throw new Error(`The link was cut only ${cuts} times.`);
  return summarise(simulation, ledgers);
}

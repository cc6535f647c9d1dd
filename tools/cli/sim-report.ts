// What `robot-tools sim` prints for a person to read.
import type { Device, Entry, ProfileEntry, Simulation, StormReport } from "../sim/index.ts";
import { asText } from "../support/as-text.ts";

const TIME_WIDTH = 8;
const PROFILE_ROWS = 15;

const seconds = (ms: number): string => (ms / 1000).toFixed(3);
const count = (number: number, noun: string): string =>
  `${number} ${noun}${number === 1 ? "" : "s"}`;

/** The numbers and words of a device's snapshot, or the angles of a board's servos. */
function readingsOf({ servos, ...state }: ReturnType<Device["snapshot"]>): string {
  if (Array.isArray(servos))
    return (
      "angles " + (servos as { angle: number }[]).map(({ angle }) => Math.round(angle)).join(", ")
    );
  return Object.entries(state)
    .filter(([, value]) => value !== undefined && typeof value !== "object")
    .map(([key, value]) => `${key} ${typeof value === "number" ? Number(value.toFixed(1)) : value}`)
    .join(", ");
}

/** Whether the output is to be in colour. */
export function useColour(): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : !NO_COLOR && process.stdout.isTTY;
}

/** What a storm gave a robot, and what the robot did wrong. */
export function describeStorm({ seed, hiccups, violations }: StormReport): string {
  const lines = [...hiccups, ...violations.map((text) => "Fault: " + text)];
  return `Seed ${seed}:\n${lines.map((line) => `  ${asText(line)}\n`).join("")}`;
}

/** Prints a simulation's logs and notes in order of time, and then a summary. */
export class SimReport {
  private readonly nameWidth: number;
  private readonly faults: Entry[] = [];
  private readonly drawings = new Map<unknown, string>();
  private pending: Entry[] = [];

  constructor(
    private readonly simulation: Simulation,
    private readonly colour: boolean,
  ) {
    this.nameWidth = Math.max(...simulation.hubs.map(({ name }) => name.length));
    simulation.onEntry((entry) =>
      (entry.kind === "fault" ? this.faults : this.pending).push(entry),
    );
  }

  /** Prints what has happened up to a true time. A hub that blocks may have run past it. */
  flush(untilMs: number): void {
    const due = this.pending.filter(({ timeMs }) => timeMs <= untilMs);
    this.pending = this.pending.filter(({ timeMs }) => timeMs > untilMs);
    const lines = due
      .sort((a, b) => a.timeMs - b.timeMs)
      .map(({ timeMs, hub, kind, text }) =>
        this.line(
          timeMs,
          hub,
          kind === "note" ? this.paint("36", "* " + asText(text)) : asText(text),
        ),
      );
    if (lines.length) console.log(lines.join("\n"));
  }

  /** Prints the faults that have come since the last call, which the summary then leaves out. */
  flushFaults(): void {
    for (const { timeMs, hub, text } of this.faults.splice(0))
      console.log(this.line(timeMs, hub, this.paint("31", "Fault: " + asText(text))));
  }

  /** Prints the picture of each device that has one, if it has changed. */
  draw(): void {
    for (const { name, hub, model } of this.simulation.devices) {
      const picture = model.draw?.(this.colour);
      if (picture === undefined || picture === this.drawings.get(model)) continue;
      this.drawings.set(model, picture);
      picture.split("\n").forEach((row, index) => {
        const label = index ? " ".repeat(name.length) : asText(name);
        console.log(this.line(this.simulation.now, hub, `${label} ${row}`));
      });
    }
  }

  /** Prints how the run went. */
  summarise(engine: string, seed: number): void {
    const { simulation, faults } = this;
    this.flush(Infinity);
    this.draw();
    const verdict = faults.length
      ? this.paint("31", count(faults.length, "fault"))
      : this.paint("32", "no faults");
    console.log(
      `\nSimulated ${count(simulation.hubs.length, "hub")} for ${seconds(simulation.now)} s (engine ${engine}, seed ${seed}): ${verdict}.`,
    );
    for (const hub of simulation.hubs) {
      const facts = [
        hub.board,
        `load ${Math.round(hub.loadPercent)} %`,
        `longest callback ${hub.longestCallbackMs.toFixed(1)} ms`,
        `start-up ${Math.round(hub.startupMs)} ms`,
        hub.starts > 1 && count(hub.starts - 1, "restart"),
        hub.lostBytes > 0 && `${count(hub.lostBytes, "received byte")} lost by the firmware`,
        hub.peakBlocks !== undefined && count(hub.peakBlocks, "memory block"),
        !hub.powered && "powered off",
        count(hub.faults.length, "fault"),
      ];
      console.log(`  ${hub.name.padEnd(this.nameWidth)}  ${facts.filter(Boolean).join(", ")}`);
    }
    if (faults.length) console.log("\nFaults:");
    for (const { timeMs, hub, text } of faults)
      console.log(this.line(timeMs, hub, this.paint("31", asText(text))));
  }

  /** Prints the parts that were found in the program, and how each stands. */
  listParts(found: Map<string, string>): void {
    if (found.size) console.log("\nParts found in the program, at the end of the run:");
    const width = Math.max(...[...found.keys()].map((name) => name.length));
    for (const { name, hub, model } of this.simulation.devices) {
      if (hub === undefined) continue;
      const what = found.get(name) === name ? "" : `${found.get(name)}: `;
      console.log(asText(`  ${name.padEnd(width)}  ${what}${readingsOf(model.snapshot())}`));
    }
  }

  /** Prints how each device of a config stands, unless it has been drawn. */
  listDevices(): void {
    const rows = this.simulation.devices
      .filter(({ hub, model }) => hub !== undefined && !this.drawings.has(model))
      .map(({ name, hub, model }) => ({ name, hub: hub!, readings: readingsOf(model.snapshot()) }))
      .filter(({ readings }) => readings);
    if (rows.length) console.log("\nDevices at the end of the run:");
    const width = Math.max(...rows.map(({ name }) => name.length));
    for (const { name, hub, readings } of rows)
      console.log(asText(`  ${hub.padEnd(this.nameWidth)}  ${name.padEnd(width)}  ${readings}`));
  }

  /** Prints the functions and lines that have cost each hub most. */
  listProfiles(): void {
    for (const hub of this.simulation.hubs) {
      const { instructions, firmwareInstructions, functions, lines, ownLines } = hub.profile();
      const share = (part: number): string =>
        `${((100 * part) / (instructions || 1)).toFixed(1)} %`;
      const row = (entry: ProfileEntry, figures = ""): string =>
        `${share(entry.instructions).padStart(9)}${figures}  ${asText(entry.place)}  ` +
        this.paint("2", asText(entry.text));
      console.log(
        `\n${this.paint("1", hub.name)} ran ${(instructions / 1e6).toFixed(1)} million instructions, ` +
          `${share(firmwareInstructions)} of them in the firmware.\n` +
          "    share  your line, with the library code that it sets going",
      );
      for (const entry of ownLines.slice(0, PROFILE_ROWS)) console.log(row(entry));
      console.log("    share    calls  for each  function");
      for (const entry of functions.slice(0, PROFILE_ROWS)) {
        const each = Math.round(entry.instructions / (entry.calls || 1));
        console.log(row(entry, String(entry.calls).padStart(9) + String(each).padStart(10)));
      }
      console.log("    share  line");
      for (const entry of lines.slice(0, PROFILE_ROWS)) console.log(row(entry));
    }
  }

  private line(timeMs: number, hub = "", text: string): string {
    const time = this.paint("2", seconds(timeMs).padStart(TIME_WIDTH));
    return `${time}  ${this.paint("1", hub.padEnd(this.nameWidth))}  ${text}`;
  }

  private paint(style: string, text: string): string {
    return this.colour ? `\x1b[${style}m${text}\x1b[0m` : text;
  }
}

/** One line of a simulation's timeline. */
export interface Entry {
  /** True time in ms. */
  timeMs: number;
  /** A line that a hub printed, a fault, or a note of the scenario or a device. */
  kind: "log" | "fault" | "note";
  /** The hub that it concerns, if any. */
  hub?: string;
  /** What it says. */
  text: string;
}

const MAX_LINES = 100_000;
const MAX_LINE_LENGTH = 10_000;
const MAX_FAULTS = 100;

/** The log, faults and warnings of one hub, or of the world. All are bounded. */
export class Journal {
  /** At least the newest 50,000 lines, and at most 100,000. */
  readonly log: string[] = [];
  /** The first 100 different ones. */
  readonly faults: string[] = [];
  /** The first 100 different ones. */
  readonly warnings: string[] = [];

  constructor(private readonly announce: (kind: Entry["kind"], text: string) => void) {}

  print(line: string): void {
    if (this.log.length >= MAX_LINES) this.log.splice(0, MAX_LINES / 2);
    line = line.slice(0, MAX_LINE_LENGTH);
    this.log.push(line);
    this.announce("log", line);
  }

  warn(text: string): void {
    text = text.slice(0, MAX_LINE_LENGTH);
    if (this.warnings.length < MAX_FAULTS && !this.warnings.includes(text))
      this.warnings.push(text);
  }

  /** `isLast` is for the fault that ends the run, which is never left out. */
  fault(text: string, isLast = false): void {
    text = text.slice(0, MAX_LINE_LENGTH);
    if ((this.faults.length >= MAX_FAULTS && !isLast) || this.faults.includes(text)) return;
    this.faults.push(text);
    this.announce("fault", text);
  }
}

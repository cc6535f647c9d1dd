// Where one hub's circuit is put together.
import { pinProblem } from "../../modules/board/chips.ts";
import type { Call } from "../sim/config/found-parts/values.ts";
import type { I2cPins, SerialWiring } from "../sim/device.ts";
import { profiles } from "../sim/firmware/profiles.ts";
import type { BoardName } from "../support/boards.ts";
import { BOARDS, isMotorOutput, netName } from "./boards.ts";
import { hex, LOGIC, type Block, type Circuit, type Terminal } from "./circuit.ts";
import { i2cPinsIn, serialPinsIn, type Driver } from "./program-buses.ts";
import { Supplies } from "./supplies.ts";

const I2C_PULL_UP_OHMS = 4700;
const SUPPLY_NOTE =
  "A supply may have more amps than listed, but not more volts. Check + and − twice.";

/** A part on an I2C bus. */
export interface BusPart extends Driver {
  name: string;
  address: number;
  /** Whether its usual board has resistors from SCL and SDA to its supply. */
  hasPullUps: boolean;
  /** Whether the program moves it to another address as it starts. */
  isMoved?: boolean;
  /** What it calls SCL and SDA. */
  labels?: [scl: string, sda: string];
}

/** Where resistors hold a line that nothing drives. An I2C bus always has pull-ups somewhere. */
function restingLevel({ pull, line }: Terminal): "high" | "low" | undefined {
  if (pull) return pull.to === LOGIC ? "high" : "low";
  return line === "SCL" || line === "SDA" ? "high" : undefined;
}

/** Takes the parts of one hub, and adds what they need together: supplies and pull-ups. */
export class Bench {
  readonly supplies: Supplies;
  private readonly blocks: Block[] = [];
  private readonly notes = new Set<string>();
  private readonly warnings = new Set<string>();
  private readonly buses = new Map<string, { parts: BusPart[]; lines: Terminal[] }>();
  /** The terminals that are meant to be on a motor output of the board. */
  private readonly motorLeads = new Set<Terminal>();

  /** @param calls Reads the hub's program, which is needed only if the config leaves out a bus. */
  constructor(
    readonly hub: string,
    readonly board: BoardName,
    readonly calls: () => Call[],
  ) {
    this.supplies = new Supplies(board);
  }

  add(block: Block, ...notes: string[]): Block {
    this.blocks.push(block);
    for (const note of notes) this.note(note);
    return block;
  }

  note(text: string): void {
    this.notes.add(text);
  }

  warn(text: string): void {
    this.warnings.add(text);
  }

  /** Whether a wire goes to this GPIO already. */
  uses(gpio: number): boolean {
    return this.blocks.some(({ terminals }) => terminals.some(({ net }) => net === gpio));
  }

  /** A terminal on a motor output of the board itself. */
  motorLead(label: string, gpio: number): Terminal {
    const terminal = { label, net: gpio };
    this.motorLeads.add(terminal);
    return terminal;
  }

  /** The SCL and SDA terminals of a part. Without `pins` they go where the program has its bus. */
  i2c(part: BusPart, pins: Partial<I2cPins> = {}): Terminal[] {
    const { scl, sda } =
      pins.sda === undefined ? (i2cPinsIn(this.calls(), part) ?? this.usualBus(part.name)) : pins;
    if (scl === undefined || sda === undefined) return [];
    const lines = [scl, sda].map((net, index): Terminal => {
      const line = index ? "SDA" : "SCL";
      return { label: part.labels?.[index] ?? line, net, use: "output", line };
    });
    const key = `${scl} ${sda}`;
    if (!this.buses.has(key)) this.buses.set(key, { parts: [], lines });
    const { parts } = this.buses.get(key)!;
    const rival = parts.find((other) => other.address === part.address && !other.isMoved);
    if (rival && !part.isMoved) {
      this.warn(
        `${rival.name} and ${part.name} both have the address ${hex(part.address)}. ` +
          "Give one of them another address, or a bus of its own.",
      );
    }
    parts.push(part);
    return lines;
  }

  /** The pins of a serial part: those that it names, or else those of the program's port. */
  serialPins(name: string, wiring: SerialWiring, className?: string): SerialWiring {
    const isNamed = ({ tx, rx }: SerialWiring): boolean => tx !== undefined || rx !== undefined;
    const pins = isNamed(wiring) ? wiring : serialPinsIn(this.calls(), { className });
    if (!isNamed(pins)) this.warn(`The pins of ${name} are not known. Give it tx and rx.`);
    return pins;
  }

  /** The terminals that take what the hub sends, and that send to it. */
  serial({ tx, rx }: SerialWiring, receives: string, sends: string): Terminal[] {
    const terminals: Terminal[] = [];
    if (tx !== undefined) terminals.push({ label: receives, net: tx, use: "output" });
    if (rx !== undefined) terminals.push({ label: sends, net: rx, use: "input" });
    return terminals;
  }

  finish(): Circuit {
    for (const { parts, lines } of this.buses.values()) {
      if (parts.some(({ hasPullUps }) => hasPullUps)) continue;
      for (const line of lines) line.pull = { ohms: I2C_PULL_UP_OHMS, to: LOGIC };
    }
    const supplies = this.supplies.finish();
    const blocks = [...this.blocks, ...supplies];
    this.checkPins(blocks);
    if (supplies.length) this.note(SUPPLY_NOTE);
    return {
      hub: this.hub,
      board: this.board,
      blocks,
      notes: [BOARDS[this.board].note, ...this.notes],
      warnings: [...this.warnings],
    };
  }

  private usualBus(name: string): Partial<I2cPins> {
    const [scl, sda] = profiles[this.board].i2c[0] ?? [];
    const outcome = scl === undefined ? "are not drawn" : "are drawn on the board's usual pins";
    this.warn(`The I2C pins of ${name} are not known, so they ${outcome}. Name them in a config.`);
    return { scl, sda };
  }

  private checkPins(blocks: Block[]): void {
    const users = new Map<number, { name: string; terminal: Terminal }>();
    for (const { product, name = product, terminals } of blocks) {
      for (const terminal of terminals) {
        const { net, use, line } = terminal;
        if (typeof net !== "number") continue;
        const pin = netName(this.board, net);
        const leastUse = isMotorOutput(this.board, net) ? "output" : "input";
        const problem = pinProblem(this.board, net, use ?? leastUse);
        if (problem) this.warn(`${name}: ${problem}`);
        if (isMotorOutput(this.board, net) && !this.motorLeads.has(terminal))
          this.warn(`${name}: ${pin} is a motor output, with the whole voltage of the supply.`);
        const { bootPin } = BOARDS[this.board];
        if (net === bootPin?.gpio && restingLevel(terminal) === bootPin.mustNotBe) {
          this.warn(
            `${name}: a resistor holds ${pin} ${bootPin.mustNotBe}, so the hub may not start. Use another pin.`,
          );
        }
        const first = users.get(net);
        if (!first) users.set(net, { name, terminal });
        else if (!line || line !== first.terminal.line)
          this.warn(`${pin} is wired to both ${first.name} and ${name}.`);
      }
    }
  }
}

// The pulse counter of the ESP32 and S3 (pcnt_reg.h, pcnt_struct.h and IDF's driver/pcnt.c).
import type { Gate } from "./gates.ts";
import type { GpioMatrix, MatrixInput } from "./gpio.ts";
import type { CounterLayout } from "./layouts.ts";
import { bitField, type Register, type RegisterMap } from "./register-map.ts";

/** The filter is on and 16 clocks long, and three events are enabled. */
const CONF0_AT_RESET = 0x3c10;
const FILTER_ENABLE = 1 << 10;
const CLOCK_KHZ = 80_000;
/** What an edge mode adds, and what a control mode multiplies that by. */
const EDGE_STEPS = [0, 1, -1, 0];
const CONTROL_FACTORS = [1, -1, 0, 0];
/** Each unit has two bits of the control register. */
const [HELD, PAUSED] = [1, 2];
const CLOCK_ENABLE = 1 << 16;

const signed16 = (value: number): number => (value << 16) >> 16;

/** One counter with two channels. Each counts the edges of one input, by the level of another. */
class CountingUnit {
  count = 0;
  readonly conf = [CONF0_AT_RESET, 0, 0];
  private control = HELD;
  /** The driver clears the counter after it has set limits, so here they count only from then. */
  private limits = 0;
  private readonly lastEdges: { timeMs: number; countBefore: number }[] = [];

  constructor(
    private readonly gate: Gate,
    private readonly inputs: MatrixInput[],
  ) {
    for (const channel of [0, 1]) {
      this.lastEdges.push({ timeMs: -Infinity, countBefore: 0 });
      inputs[channel].onEdge = (timeMs) => this.takeEdge(channel, timeMs);
    }
  }

  setControl(control: number): void {
    if ((control | this.control) & HELD) [this.count, this.limits] = [0, this.conf[2]];
    this.control = control;
  }

  private takeEdge(channel: number, timeMs = -Infinity): void {
    if (this.control || !this.gate.open) return;
    const [conf] = this.conf;
    const last = this.lastEdges[channel];
    const widthMs = timeMs - last.timeMs;
    // A model that works in steps gives many true edges at one time, so those are no glitch.
    if (conf & FILTER_ENABLE && widthMs > 0 && widthMs * CLOCK_KHZ < bitField(conf, 0, 10)) {
      [this.count, last.timeMs] = [last.countBefore, -Infinity];
      return;
    }
    last.timeMs = timeMs;
    last.countBefore = this.count;
    const modes = conf >>> (16 + 8 * channel);
    const step = EDGE_STEPS[(modes >> (this.inputs[channel].level ? 2 : 0)) & 3];
    const factor = CONTROL_FACTORS[(modes >> (this.inputs[channel + 2].level ? 4 : 6)) & 3];
    const count = signed16(this.count + step * factor);
    // A limit clears the count whether or not its event is enabled. One of 0 changes nothing.
    this.count = count === signed16(this.limits) || count === this.limits >> 16 ? 0 : count;
  }
}

/** Adds the registers of the pulse counter. It counts as the edges come, at no cost to the program. */
export function addPulseCounter(
  map: RegisterMap,
  matrix: GpioMatrix,
  gate: Gate,
  layout: CounterLayout,
): void {
  const add = (offset: number, register: Register): void =>
    map.add("pulse counter", layout.base + offset, gate.guard(register));
  const units = Array.from({ length: layout.units }, (_, index) => {
    const inputs = [0, 1, 2, 3].map((input) => matrix.input(layout.firstSignal(index) + input));
    const unit = new CountingUnit(gate, inputs);
    for (const word of [0, 1, 2]) {
      add(12 * index + 4 * word, {
        read: () => unit.conf[word],
        write: (value) => (unit.conf[word] = value),
      });
    }
    add(layout.count + 4 * index, { read: () => unit.count & 0xffff });
    return unit;
  });

  const unitBits = 2 ** (2 * layout.units) - 1;
  let control = 0;
  const setControl = (value: number): void => {
    control = value & (unitBits | CLOCK_ENABLE);
    units.forEach((unit, index) => unit.setControl((value >> (2 * index)) & (HELD | PAUSED)));
  };
  add(layout.control, { read: () => control, write: setControl });
  add(0xfc, { read: () => layout.date });
  gate.onReset(() => {
    for (const unit of units) unit.conf.splice(0, 3, CONF0_AT_RESET, 0, 0);
    setControl(0x5555);
  });
}

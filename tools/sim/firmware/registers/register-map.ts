// peek and poke (jswrap_io.c), and the way from an address to the model of its register.
import { UserError } from "../../../support/user-error.ts";
import type { Processor } from "../processor.ts";
import type { Restarts } from "../restarts.ts";
import { layouts } from "./layouts.ts";

/** The units of an ESP32 that a test can break. */
export const UNITS = ["pulse counter", "low-speed PWM", "GPIO matrix", "watchdog"] as const;
/** One of the units of an ESP32 that a test can break. */
export type Unit = (typeof UNITS)[number];

/** A `dead` unit reads 0 and ignores writes. A `frozen` one reads back, but does nothing. */
export const BREAKAGES = ["dead", "frozen"] as const;
/** A `dead` unit reads 0 and ignores writes. A `frozen` one reads back, but does nothing. */
export type Breakage = (typeof BREAKAGES)[number];

/** One register of 32 bits. Values are unsigned. Without `read` it reads 0. */
export interface Register {
  read?(): number;
  write?(value: number): unknown;
}

/** No two reads of a board are closer than this, however little time the simulation charges. */
const READ_MS = 0.005;

/** The `width` bits of `value` from bit `shift` up. */
export const bitField = (value: number, shift: number, width: number): number =>
  (value >>> shift) & (2 ** width - 1);

const hex = (address: number): string => "0x" + address.toString(16).padStart(8, "0");

/** The addresses of one chip. */
export class RegisterMap {
  private readonly registers = new Map<number, Register & { unit?: Unit }>();
  private readonly broken = new Map<Unit, Breakage>();
  private readonly frozenValues = new Map<number, number>();

  constructor(
    private readonly chip: Processor,
    private readonly restarts: Restarts,
  ) {
    chip.handle("peek", (address: number, bytes: number, count: number) => {
      chip.block(READ_MS);
      const values: number[] = [];
      while (values.length < count && chip.running)
        values.push(this.read((address >>> 0) + values.length * bytes, bytes));
      return values;
    });
    chip.handle("poke", (address: number, bytes: number, values: number[]) => {
      for (let index = 0; index < values.length && chip.running; index++)
        this.write((address >>> 0) + index * bytes, bytes, values[index] >>> 0);
    });
  }

  add(unit: Unit | undefined, address: number, register: Register): void {
    this.registers.set(address, { ...register, unit });
  }

  /** Without `how`, mends it. */
  breakUnit(unit: Unit, how?: Breakage): void {
    if (!UNITS.includes(unit) || (how && !BREAKAGES.includes(how))) {
      throw new UserError(
        `breakUnit takes one of "${UNITS.join('", "')}", and "${BREAKAGES.join('" or "')}".`,
      );
    }
    if (how) this.broken.set(unit, how);
    else this.broken.delete(unit);
    for (const [address, register] of this.registers) {
      if (register.unit === unit) this.frozenValues.set(address, register.read?.() ?? 0);
    }
  }

  private read(address: number, bytes: number): number {
    const word = address - (address % 4);
    const register = this.find(address, bytes);
    const breakage = register?.unit && this.broken.get(register.unit);
    if (!register || breakage === "dead") return 0;
    const value = (breakage ? this.frozenValues.get(word) : register.read?.()) ?? 0;
    return bytes === 4 ? value >>> 0 : bitField(value, 8 * (address - word), 8 * bytes);
  }

  private write(address: number, bytes: number, value: number): void {
    const register = this.find(address, bytes);
    if (!register) return;
    if (bytes < 4) {
      return this.chip.fault(`The register at ${hex(address)} takes whole words only. Use poke32.`);
    }
    if (!register.write) return;
    if (register.unit && this.broken.has(register.unit)) this.frozenValues.set(address, value);
    else register.write(value);
  }

  private find(address: number, bytes: number): (Register & { unit?: Unit }) | undefined {
    const { chip } = this;
    const register = this.registers.get(address - (address % 4));
    const isAligned = bytes < 4 || address % 4 === 0;
    if (register && isAligned) return register;
    const isMapped = layouts[chip.board]?.mapped.some(
      ([from, to]) => address >= from && address < to,
    );
    if (isMapped === false || (isMapped && !isAligned)) {
      const why = isMapped ? "is not a multiple of 4" : `does not exist on ${chip.board}`;
      this.restarts.crash(
        "LoadStoreError",
        `The address ${hex(address)} of a peek or poke ${why}.`,
      );
    } else {
      chip.fault(`The simulator has no model of the address ${hex(address)} on ${chip.board}.`);
    }
    return undefined;
  }
}

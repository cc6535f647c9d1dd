import { robotError } from "../../support/errors.ts";

/** An input against ground, or the difference between two. */
export type AdcInput = 0 | 1 | 2 | 3 | "0-1" | "0-3" | "1-3" | "2-3";

/** How a voltage is converted. */
export interface ConversionOptions {
  /** Full scale, either way, in mV. Default 4096. No input may pass the supply at any range. */
  rangeMv?: 6144 | 4096 | 2048 | 1024 | 512 | 256;
  /** Conversions a second. Slower ones have less noise. Default 128. */
  samplesPerSecond?: 8 | 16 | 32 | 64 | 128 | 250 | 475 | 860;
  /** @deprecated Use `samplesPerSecond`. */
  rate?: 8 | 16 | 32 | 64 | 128 | 250 | 475 | 860;
}

/** A conversion's settings, worked out. */
export interface Conversion {
  /** The config register, without the `START` and `SINGLE_SHOT` bits. */
  setup: number;
  mvPerCount: number;
  /** How long it may take, in ms. */
  periodMs: number;
}

/** Written: start a conversion. Read: none is running. */
export const START = 0x8000;
export const SINGLE_SHOT = 0x0100;
const COMPARATOR_OFF = 0x0003;
/** The chip's clock may run 10% slow. */
const SLOWEST_SECOND_MS = 1112;

function choose(what: string, value: string | number, choices: (string | number)[]): number {
  const index = choices.indexOf(value);
  if (index < 0)
    throw robotError("argument", `ADS1115: ${what} must be ${choices.join(", ")}; not ${value}.`);
  return index;
}

/** Works out a conversion. `options` override `defaults`. Throws on a value that the chip lacks. */
export function planConversion(
  input: AdcInput,
  defaults: ConversionOptions,
  options?: ConversionOptions,
): Conversion {
  const rangeMv = options?.rangeMv ?? defaults.rangeMv ?? 4096;
  const rate =
    options?.samplesPerSecond ?? options?.rate ?? defaults.samplesPerSecond ?? defaults.rate ?? 128;
  const mux = choose("the input", input, ["0-1", "0-3", "1-3", "2-3", 0, 1, 2, 3]);
  const gain = choose("rangeMv", rangeMv, [6144, 4096, 2048, 1024, 512, 256]);
  const speed = choose("samplesPerSecond", rate, [8, 16, 32, 64, 128, 250, 475, 860]);
  return {
    setup: (mux << 12) | (gain << 9) | (speed << 5) | COMPARATOR_OFF,
    mvPerCount: rangeMv / 32768,
    periodMs: SLOWEST_SECOND_MS / rate,
  };
}

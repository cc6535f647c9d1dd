// ESP32 firmware only prints when it runs out of PWM channels, so they are counted here.
import { robotError } from "../support/errors.ts";
import { IS_NRF52 } from "./family.ts";
import { withoutPin } from "./sets.ts";

/** The frequency of the firmware's larger pool of PWM channels, in Hz. */
export const DEFAULT_HZ = 5000;
/** The C3 and S3 clock all PWM timers from the crystal below this frequency, else from the PLL. */
const CLOCK_SWITCH_HZ = 77;
const DEFAULT_PINS = 5;
const CUSTOM_PINS = __BOARD__ === "ESP32C3_IDF4" ? 1 : 3;
const SOFT_PINS = 7;
/** An nRF52 has timers of four channels, which share their timer's frequency. */
const NRF_TIMERS = 3;
const NRF_CHANNELS = 4;

// Each pool has a GPIO number in each character. An ESP32 never takes a hardware channel back.
let defaultPool = "";
let customPool = "";
let softPool = "";
let slowClock: boolean | undefined;
/** The frequency of each GPIO number that has a channel of an nRF52 timer, else 0. */
const nrfFrequencies: number[] = [];

function takeNrfChannel(part: string, gpio: number, hz: number): void {
  const pinsAt: Record<number, number> = {};
  let timers = 0;
  nrfFrequencies[gpio] = hz;
  nrfFrequencies.forEach((used) => {
    if (!used) return;
    pinsAt[used] = (pinsAt[used] || 0) + 1;
    if (pinsAt[used] % NRF_CHANNELS === 1) timers++;
  });
  if (timers <= NRF_TIMERS) return;
  nrfFrequencies[gpio] = 0;
  throw robotError(
    "busy",
    `${part}: no ${hz} Hz PWM is left for D${gpio}. Use fewer frequencies, or soft: true.`,
  );
}

/** Takes a channel for `gpio`, or throws why there is none and the way round. */
export function takeChannel(part: string, gpio: number, hz: number, soft?: boolean): void {
  const maxHz = soft ? 1000 : 78000;
  if (!(hz >= 40 && hz <= maxHz && hz % 1 === 0)) {
    throw robotError(
      "argument",
      `${part}: the frequency must be a whole 40 to ${maxHz} Hz, not ${hz}.`,
    );
  }
  if (IS_NRF52 && !soft) return takeNrfChannel(part, gpio, hz);
  const custom = !soft && hz !== DEFAULT_HZ;
  let pool = custom ? customPool : defaultPool;
  let size = custom ? CUSTOM_PINS : DEFAULT_PINS;
  if (soft) {
    pool = softPool;
    size = SOFT_PINS;
  }
  const character = String.fromCharCode(gpio);
  const isNew = pool.indexOf(character) < 0;
  if (isNew && pool.length >= size) {
    const kind = soft ? "software" : hz + " Hz";
    const users = E.toUint8Array(pool).join(", D");
    const advice =
      soft || custom
        ? "Use a PCA9685 for servos, or 5000 Hz for motors."
        : "For motors, use a driver with one PWM pin, as in { pwm, direction }.";
    throw robotError(
      "busy",
      `${part}: no ${kind} PWM is left for D${gpio}, after D${users}. ${advice}`,
    );
  }
  if (__BOARD__ !== "ESP32" && custom) {
    const isSlow = hz < CLOCK_SWITCH_HZ;
    if (customPool && isSlow !== slowClock) {
      throw robotError(
        "unsupported",
        part + ": this chip cannot mix PWM below and above 77 Hz. Use 5000 Hz.",
      );
    }
    slowClock = isSlow;
  }
  if (!isNew) return;
  if (soft) softPool += character;
  else if (custom) customPool += character;
  else defaultPool += character;
}

/** Gives back the channel of `gpio`, if the firmware can take it back. */
export function releaseChannel(gpio: number): void {
  if (IS_NRF52) nrfFrequencies[gpio] = 0;
  softPool = withoutPin(softPool, gpio);
}

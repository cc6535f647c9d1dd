import { IS_NRF52 } from "./family.ts";
import { checkPin, holdLow, holdPin, type PwmPin } from "./pins.ts";
import { DEFAULT_HZ, releaseChannel, takeChannel } from "./pwm-pools.ts";
import { holdsPwmBack } from "./pwm-stop.ts";

/** Settings of a {@link PwmOutput}. */
export interface PwmOptions {
  /**
   * Default 5000, which five pins can have; with `soft`, 50. Three more pins (one on the
   * C3) can have any other frequency from 40 to 78000. An nRF52 has three groups of four pins,
   * each group with one frequency.
   */
  frequencyHz?: number;
  /** @deprecated Use `frequencyHz`. */
  frequency?: number;
  /**
   * Makes the pulses from an interrupt: seven more pins, up to 1000 Hz, with some jitter. On an
   * ESP32 that interrupt can crash a program that also uses Bluetooth or Storage.
   */
  soft?: boolean;
}

const HARDWARE_STEPS = 1024;
/** One microsecond at 50 Hz. */
const FINE_STEPS = 20000;
/** The original ESP32 can lose a write that comes within a period of the last. This has a margin. */
const SAFE_PERIODS = 1.1;
/** A write restarts the period, so one that waits aims between two of a servo's pulses. */
const WAIT_PERIODS = 1.5;

type Write = (share: number) => void;

interface Settings {
  freq: number;
  soft?: boolean;
  forceSoft?: boolean;
}

/** What an nRF52's timer was last asked for on one pin. */
interface NrfPulses {
  gpio: number;
  settings: Settings;
  share: number;
}

let nrfPulses: NrfPulses[] = [];

function sendNrfPulses(): void {
  if (holdsPwmBack(sendNrfPulses)) return;
  nrfPulses.forEach((pulses) => analogWrite(pulses.gpio, pulses.share, pulses.settings));
}

function nrfWriter(gpio: number, settings: Settings): Write {
  const pulses = { gpio, settings, share: 0 };
  nrfPulses.push(pulses);
  return (share) => {
    pulses.share = share;
    if (!holdsPwmBack(sendNrfPulses)) analogWrite(gpio, share, settings);
  };
}

/**
 * An nRF52 stops a whole timer when one pin leaves it, until a pin joins it. And a new pin takes
 * the first free timer, even if a later one has its frequency. So all leave, and join anew.
 */
export function restartNrfTimers(closedGpio: number): void {
  nrfPulses = nrfPulses.filter((pulses) => pulses.gpio !== closedGpio);
  nrfPulses.forEach((pulses) => digitalWrite(pulses.gpio, 0));
  sendNrfPulses();
}

function plainWriter(gpio: number, settings: Settings): Write {
  return (share) => analogWrite(gpio, share, settings);
}

/** Keeps writes more than a period apart. Of those that come too soon, the last is sent late. */
function spacedWriter(output: PwmOutput, gpio: number, settings: Settings): Write {
  let wanted = 0;
  let lastTime = -Infinity;
  const send = (): void => {
    output.lateWrite = 0;
    analogWrite(gpio, wanted, settings);
    lastTime = getTime();
  };
  return (share) => {
    wanted = share;
    if (!output.lateWrite) {
      const periods = (getTime() - lastTime) * settings.freq;
      if (periods > SAFE_PERIODS || periods < 0) return send();
      output.lateWrite = setTimeout(send, (1000 * (WAIT_PERIODS - periods)) / settings.freq);
    }
    // A stop cannot wait for a timer, which a program that hangs would never reach.
    if (!share) digitalWrite(gpio, 0);
  };
}

/** A pulse-width modulated pin. It starts low. */
export class PwmOutput {
  /** @internal Sets the duty as 0 to 1, unchecked and even if unchanged. Not after `close()`. */
  readonly write: Write;
  /** @internal The timer of a write that has to wait. */
  lateWrite?: number;
  /** -1 once closed. */
  private gpio: number;
  /** Steps in a period. */
  private readonly steps: number;
  private step = 0;

  constructor(pin: PwmPin, options?: PwmOptions);
  /** @internal `part` names the user of the pin in error messages. */
  constructor(pin: PwmPin, options: PwmOptions | undefined, part: string);
  constructor(pin: PwmPin, options: PwmOptions = {}, part = "PwmOutput") {
    const soft = options.soft;
    const freq = options.frequencyHz ?? options.frequency ?? (soft ? 50 : DEFAULT_HZ);
    const gpio = checkPin(part, pin, "PWM");
    takeChannel(part, gpio, freq, soft);
    this.gpio = gpio;
    this.steps = soft || IS_NRF52 ? FINE_STEPS : HARDWARE_STEPS;
    if (soft) {
      this.write = plainWriter(gpio, IS_NRF52 ? { freq, forceSoft: true } : { freq, soft });
    } else if (IS_NRF52) this.write = nrfWriter(gpio, { freq });
    else if (freq === DEFAULT_HZ) {
      // A period of 0.2 ms is over before the interpreter can make another call.
      this.write = analogWrite.bind(undefined, gpio);
    } else if (__BOARD__ === "ESP32") this.write = spacedWriter(this, gpio, { freq });
    else this.write = plainWriter(gpio, { freq });
    // Some pins boot with a pull-up, which a motor driver reads as full speed.
    holdLow(gpio, part);
  }

  /**
   * Sets the duty in percent, clamped to 0 to 100. Does nothing after `close()`.
   * @returns Whether the output changed. An unchanged duty is not written, as that can cut a pulse.
   */
  duty(percent: number): boolean {
    const step = percent > 0 ? ((Math.min(percent, 100) * this.steps) / 100 + 0.5) | 0 : 0;
    if (step === this.step || this.gpio < 0) return false;
    this.step = step;
    this.write(step / this.steps);
    return true;
  }

  /** Drives the pin low and frees it. On ESP32 the pin keeps its hardware channel until a reboot. */
  close(): void {
    if (this.gpio < 0) return;
    if (this.lateWrite) clearTimeout(this.lateWrite);
    digitalWrite(this.gpio, 0);
    if (IS_NRF52) restartNrfTimers(this.gpio);
    releaseChannel(this.gpio);
    holdPin(this.gpio);
    this.gpio = -1;
  }
}

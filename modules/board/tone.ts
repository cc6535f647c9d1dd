import { IS_NRF52 } from "./family.ts";
import { checkPin, holdLow, holdPin, type PwmPin } from "./pins.ts";
import { DEFAULT_HZ, releaseChannel, takeChannel } from "./pwm-pools.ts";
import { restartNrfTimers } from "./pwm.ts";

/** Below 77 Hz a C3 or S3 changes the clock of all its PWM timers. */
export const LOWEST_TONE_HZ = 80;
export const HIGHEST_TONE_HZ = 20000;
const ODD_HZ = 1999;

/** A frequency that no other pin has, so that an nRF52 gives this one a timer of its own. */
function ownHertz(gpio: number): number {
  return IS_NRF52 ? ODD_HZ - gpio : ODD_HZ;
}

/** A pin that gives a square wave of any pitch. It takes a PWM timer for itself. */
export class TonePin {
  private readonly gpio: number;

  constructor(part: string, pin: PwmPin) {
    this.gpio = checkPin(part, pin, "PWM");
    takeChannel(part, this.gpio, ownHertz(this.gpio));
    holdLow(this.gpio, part);
    if (IS_NRF52) this.sound(0);
  }

  /** @internal Sounds at a whole number of Hz, or with 0 is silent. */
  sound(hertz: number): void {
    if (IS_NRF52) {
      // Freeing a channel stops its whole timer, and pins with one frequency share a timer. So the
      // pin keeps its channel, and keeps clear of the whole numbers that other pins have.
      analogWrite(this.gpio, hertz ? 0.5 : 0, { freq: (hertz || ownHertz(this.gpio)) + 0.5 });
    } else if (hertz) {
      // The default frequency would take a second channel, from the motors' pool.
      analogWrite(this.gpio, 0.5, { freq: hertz === DEFAULT_HZ ? hertz + 1 : hertz });
    } else {
      // The channel keeps its duty, so it does no harm if an ESP32 loses the next one.
      digitalWrite(this.gpio, 0);
    }
  }

  /** @internal Drives the pin low and frees it. */
  close(): void {
    digitalWrite(this.gpio, 0);
    if (IS_NRF52) restartNrfTimers(this.gpio);
    releaseChannel(this.gpio);
    holdPin(this.gpio);
  }
}

// Watches an ESP32's pins from inside: a pad can be read while it is driven. The names in comments
// are those of ESP-IDF's gpio_reg.h and io_mux_reg.h.
import { DigitalOutput } from "../../../../modules/board/digital.ts";
import { PwmOutput } from "../../../../modules/board/pwm.ts";
import { startPulseCounter, stopPulseCounter } from "../../../../modules/board/pulse-counter.ts";
import {
  releaseServoChannel,
  SERVO_UNITS_PER_MICROSECOND,
  setServoDuty,
  takeServoChannel,
} from "../../../../modules/board/servo-channels.ts";
import { offer } from "./offer.ts";
import { ANALOG_PIN, MAIN_PIN, SECOND_PIN } from "./pins.ts";

const IS_CLASSIC = __BOARD__ === "ESP32";
/** GPIO_IN_REG, which GPIO_IN1_REG follows. */
const LEVELS = IS_CLASSIC ? 0x3ff4403c : 0x6000403c;
/** IO_MUX_GPIO4_REG and FUN_IE. `analogWrite` turns the pad's input off. */
const MAIN_PAD = IS_CLASSIC ? 0x3ff49048 : 0x60009014;
const INPUT_ON = 1 << 9;
const MAIN_BIT = 1 << MAIN_PIN;
const SAMPLES = 500;
/** Working through a part of this takes a time that varies in fine steps. */
const BALLAST = " ".repeat(61);
const WATCH_SECONDS = 0.6;
const PERIOD_MICROSECONDS = 20000;

let output: PwmOutput | undefined;
let servo: number | undefined;

function endPulses(): void {
  if (output) output.close();
  if (servo !== undefined) releaseServoChannel(servo, MAIN_PIN);
  output = undefined;
  servo = undefined;
}

function startPwm(frequency: number, percent: number): void {
  endPulses();
  output = new PwmOutput(MAIN_PIN, { frequencyHz: frequency });
  output.duty(percent);
}

function setServo(percent: number): void {
  setServoDuty(servo!, (SERVO_UNITS_PER_MICROSECOND * PERIOD_MICROSECONDS * percent) / 100);
}

offer({
  startPwm,
  endPulses,

  /** Goes past the library, which never writes twice within a period. */
  writeTwice(frequency: number, firstPercent: number, lastPercent: number): void {
    analogWrite(MAIN_PIN, firstPercent / 100, { freq: frequency });
    analogWrite(MAIN_PIN, lastPercent / 100, { freq: frequency });
  },

  /** Gives the channel two duties at once. Returns whether the unit passed the library's own test. */
  startServo(firstPercent: number, lastPercent: number): boolean {
    endPulses();
    servo = takeServoChannel("Servo", MAIN_PIN);
    if (servo === undefined) return false;
    setServo(firstPercent);
    setServo(lastPercent);
    return true;
  },

  /** In percent. The samples come at uneven times, so that they cannot keep step with the pulses. */
  duty(): number {
    poke32(MAIN_PAD, peek32(MAIN_PAD) | INPUT_ON);
    let highs = 0;
    let uneven = 1;
    for (let sample = 0; sample < SAMPLES; sample++) {
      uneven = (uneven * 75) % 65537;
      E.CRC32(BALLAST.substr(uneven % BALLAST.length));
      if (peek32(LEVELS) & MAIN_BIT) highs++;
    }
    return (100 * highs) / SAMPLES;
  },

  /** In Hz. It suits pulses and gaps of 5 ms or more. */
  frequency(): number {
    poke32(MAIN_PAD, peek32(MAIN_PAD) | INPUT_ON);
    const end = getTime() + WATCH_SECONDS;
    let last = MAIN_BIT;
    let rises = 0;
    while (getTime() < end) {
      const level = peek32(LEVELS) & MAIN_BIT;
      if (level > last) rises++;
      last = level;
    }
    return rises / WATCH_SECONDS;
  },

  /** Plays an encoder's cycles forward and then back, and gives the count after each. */
  countCycles(forward: number, back: number): number[] | undefined {
    const first = new DigitalOutput(MAIN_PIN);
    const second = new DigitalOutput(SECOND_PIN);
    const register = startPulseCounter(MAIN_PIN, SECOND_PIN);
    const play = (leading: DigitalOutput, trailing: DigitalOutput, cycles: number): number => {
      for (let half = 0; half < 2 * cycles; half++) {
        leading.write(half % 2 === 0);
        trailing.write(half % 2 === 0);
      }
      return (peek32(register) << 16) >> 16;
    };
    const counts = register ? [play(first, second, forward), play(second, first, back)] : undefined;
    if (register) stopPulseCounter(register);
    first.close();
    second.close();
    return counts;
  },

  /** Whether a pin gives both levels again after the converter has had it. */
  drivesAfterAnalog(): boolean {
    analogRead(ANALOG_PIN);
    const pin = new DigitalOutput(ANALOG_PIN);
    pin.write(true);
    const wasHigh = (peek32(LEVELS + 4) & 1) === 1;
    pin.close();
    return wasHigh && (peek32(LEVELS + 4) & 1) === 0;
  },
});

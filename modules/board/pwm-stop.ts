// An nRF52's stand-in for the watchdog: a spare timer whose event is wired, inside the chip, to the
// stop tasks of the PWM units. No code runs and nothing is reset, so it cannot harm a hub. The
// names are those of Nordic's nrf52.h.

/** The firmware of a Puck.js needs TIMER4 for NFC. Programs that use a timer mostly take TIMER3. */
const TIMER = __BOARD__ === "PUCKJS" ? 0x4001a000 : 0x4001b000;
const TASKS_START = TIMER;
const TASKS_STOP = TIMER + 0x004;
const TASKS_CLEAR = TIMER + 0x00c;
const TASKS_SHUTDOWN = TIMER + 0x010;
const EVENTS_COMPARE = TIMER + 0x140;
const SHORTS = TIMER + 0x200;
const MODE = TIMER + 0x504;
const BITMODE = TIMER + 0x508;
const PRESCALER = TIMER + 0x510;
const CC = TIMER + 0x540;
/** It fires once, so a timer that a program has left running cannot keep stopping the next one. */
const COMPARE0_STOP = 1 << 8;
/** 16 MHz divided by 2 to this power, so that 1.4 s fit in the timer's 16 bits. */
const DIVIDER_BITS = 9;
const TICKS = 43750;

const PPI = 0x4001f000;
const CHEN = PPI + 0x500;
const CHENSET = PPI + 0x504;
const CHENCLR = PPI + 0x508;
/** The last three channels that the Bluetooth stack leaves free. Each has an EEP and a TEP. */
const FIRST_CHANNEL = 11;
const CHANNELS = 7 << FIRST_CHANNEL;
const ENDS = PPI + 0x510 + 8 * FIRST_CHANNEL;

const PWM0 = 0x4001c000;
const PWM1 = 0x40021000;
const PWM2 = 0x40022000;
const PWM_STOP = 0x004;
const PWM_SEQSTART = 0x008;
const PWM_ENABLE = 0x500;
/** A unit ignores a start until it has ended its last period, which at 40 Hz takes 25 ms. */
const STOPPING_MS = 30;

let isArmed = false;
/** Sends the duties that were held back. */
let catchUp: (() => void) | undefined;

function triggerUnits(task: number): void {
  [PWM0, PWM1, PWM2].forEach((unit) => {
    if (peek32(unit + PWM_ENABLE)) poke32(unit + task, 1);
  });
}

function stopCounting(): void {
  poke32(CHENCLR, CHANNELS);
  poke32(TASKS_STOP, 1);
  // A timer that is only stopped can keep drawing current.
  poke32(TASKS_SHUTDOWN, 1);
}

/**
 * Whether a hang has stopped the PWM. If so, no duty may be written until `onResume` is called: it
 * would start one unit alone, and a motor with its other pin in another would turn backwards.
 */
export function holdsPwmBack(onResume: () => void): boolean {
  if (!isArmed || !peek32(EVENTS_COMPARE)) return false;
  catchUp = onResume;
  // A write that was under way at the stop may have started its unit again.
  triggerUnits(PWM_STOP);
  return true;
}

/** Has the PWM stop 1.4 s from now (true), or not at all. If it has stopped, it starts again. */
export function armPwmStop(armed: boolean): void {
  isArmed = armed;
  poke32(TASKS_CLEAR, 1);
  if (armed) {
    poke32(CHENSET, CHANNELS);
    poke32(TASKS_START, 1);
  } else stopCounting();
  if (!peek32(EVENTS_COMPARE)) return;
  poke32(EVENTS_COMPARE, 0);
  catchUp?.();
  catchUp = undefined;
  triggerUnits(PWM_SEQSTART);
  setTimeout(() => triggerUnits(PWM_SEQSTART), STOPPING_MS);
  console.log("The program went too long without a wait, so its PWM pins were off for a while.");
}

/** Sets it up, turned off. Returns false if the program uses the same parts, or the test fails. */
export function preparePwmStop(): boolean {
  // What an earlier program has set up outlasts `reset()`, and is on if its `kill` listener failed.
  const isLeftOver = peek32(CC) === TICKS && peek32(ENDS) === EVENTS_COMPARE;
  const isInUse = peek32(CC) || peek32(CHEN) & CHANNELS;
  if ((isLeftOver || !isInUse) && !peek32(MODE) && !peek32(BITMODE)) {
    stopCounting();
    poke32(EVENTS_COMPARE, 0);
    poke32(PRESCALER, DIVIDER_BITS);
    poke32(CC, TICKS);
    poke32(SHORTS, COMPARE0_STOP);
    [PWM0, PWM1, PWM2].forEach((unit, index) => {
      poke32(ENDS + 8 * index, [EVENTS_COMPARE, unit + PWM_STOP]);
    });
    poke32(CHENSET, CHANNELS);
    const readsBack = peek32(CC) === TICKS && (peek32(CHEN) & CHANNELS) === CHANNELS;
    poke32(CHENCLR, CHANNELS);
    if (readsBack) return true;
  }
  console.log("The chip's timer is in use or failed its test, so a hang will not stop the motors.");
  return false;
}

// PWM runs on after an error, a hang or a reset. Without this a robot would drive on.
import { IS_NRF52, isOwnBoard } from "./family.ts";
import { lowerOutputs } from "./pins.ts";
import { armPwmStop, preparePwmStop } from "./pwm-stop.ts";
import { closeRemoteAccess } from "./remote-access.ts";
import { armWatchdog, feedWatchdog, prepareWatchdog, wasResetByWatchdog } from "./watchdog.ts";

/** Stops a part and makes it ignore commands (true), or lets it obey again (false). */
export type Halt = (halted: boolean) => void;

/** The options that every moving part has. */
export interface SafetyOptions {
  /** Whether an uncaught error stops this part until `resumeMotors()`. Default true. */
  stopOnError?: boolean;
  /**
   * Whether a program that hangs stops a motor or servo that is driven. An ESP32 resets itself, and
   * an nRF52 ends its PWM. Default true. False on any one part turns this off for the whole hub.
   */
  stopOnHang?: boolean;
}

interface GuardedHalt extends Halt {
  /** @internal Set if only the end of the program stops the part. */
  runsOn?: boolean;
}

/** With the watchdog's 1.4 s, this lets a program block for 1.15 s at any moment. */
const FEED_MS = 250;
/** More memory than it takes to get from the report of a full memory into `stopFor`: 30 blocks. */
const RESERVE_BYTES = 420;
/** Storage must not be reset in the middle of a write, so a busy writer is stopped a little sooner. */
const WRITING_LIMIT_SECONDS = 1.4;

const halts: GuardedHalt[] = [];
let listening = false;
let motorsExist = false;
let stopped = false;
/** Stays true if memory runs out while the parts are being stopped. */
let stopping = false;
let holds = 0;
/** How many parts are being driven. */
let powered = 0;
/** The interval that feeds the watchdog; 0 if it is turned off for good. */
let feeder: number | undefined;
/** When a write to Storage first fed the watchdog in the interval's place, in seconds; otherwise 0. */
let writingSince = 0;

function watchForHang(on: boolean): void {
  if (IS_NRF52) armPwmStop(on);
  else armWatchdog(on);
}

function applyHalts(ending?: boolean): void {
  for (let index = 0; index < halts.length; index++) {
    try {
      if (ending || !halts[index].runsOn) halts[index](stopped || holds > 0);
    } catch (error) {
      // One part on a dead bus must not keep the others running.
      console.log("Could not stop a part: " + error);
    }
  }
}

/** Stops the parts, and then says why. */
function stopFor(reason: string): void {
  const wasRunning = !stopped;
  stopped = true;
  stopping = true;
  applyHalts();
  stopping = false;
  if (feeder && !powered) watchForHang(false);
  console.log(reason);
  if (!wasRunning) return;
  // The error may be a slip at the console, where the program's own names do not exist.
  (global as { resumeMotors?: unknown }).resumeMotors = resumeMotors;
  console.log("Motors stay off until a restart or resumeMotors().");
}

function onUncaught(error: unknown): void {
  // A handler replaces the firmware's own report, which keeps a rejection's trace out of sight.
  const hidden = (global as unknown as Record<string, { sTrace?: string } | undefined>)["\xff"];
  const stack = (error as Error | undefined)?.stack || hidden?.sTrace;
  stopFor("Uncaught " + error + (stack ? "\n" + stack : ""));
}

function onErrorFlags(flags: string[]): void {
  // Either way the firmware has removed the timer that was running, which may be a motor's.
  if (flags.indexOf("MEMORY") >= 0) stopFor("The hub's memory is full.");
  else if (flags.indexOf("CALLBACK") >= 0) stopFor("The program was interrupted.");
}

function onKill(): void {
  stopped = true;
  applyHalts(true);
  // On an nRF52 this can send duties that were held back, so the pins are lowered after it.
  if (IS_NRF52 && feeder) armPwmStop(false);
  lowerOutputs();
  if (!IS_NRF52 && feeder) armWatchdog(false);
}

/** Feeds the watchdog, unless the memory is too full for `stopFor`, which leaves that to a reset. */
function startFeeder(): void {
  // It ends itself when replaced: if the firmware has removed it, its id may be another timer's.
  const timer: number = setInterval(() => {
    writingSince = 0;
    if (timer !== feeder) clearInterval(timer);
    else if (powered && !stopping && new Uint8Array(RESERVE_BYTES)) {
      if (IS_NRF52) armPwmStop(true);
      else feedWatchdog();
    }
  }, FEED_MS);
  feeder = timer;
}

/**
 * Calls `halt` after an uncaught error, when memory is full, and before a reset or reboot.
 * @param movesNothing True for a part that only sends, such as a remote.
 */
export function guard(halt: GuardedHalt, options: SafetyOptions = {}, movesNothing = false): void {
  if (!listening) {
    listening = true;
    closeRemoteAccess();
    process.on("uncaughtException", onUncaught);
    E.on("errorFlag", onErrorFlags);
    E.on("kill", onKill);
  }
  if (options.stopOnHang === false) {
    if (feeder) watchForHang(false);
    feeder = 0;
  }
  if (!movesNothing) {
    motorsExist = true;
    if (feeder === undefined && isOwnBoard()) {
      if (!IS_NRF52 && wasResetByWatchdog()) {
        stopFor("The hub was reset, as its program hung or filled the memory.");
      }
      feeder = 0;
      if (IS_NRF52 ? preparePwmStop() : prepareWatchdog()) startFeeder();
    }
  }
  halts.push(halt);
  if (options.stopOnError === false) halt.runsOn = true;
  else if (stopped || holds) halt(true);
}

/** Undoes {@link guard}. */
export function unguard(halt: Halt): void {
  const index = halts.indexOf(halt);
  if (index >= 0) halts.splice(index, 1);
}

/** Whether the program has made a motor or a servo. */
export function hasMotors(): boolean {
  return motorsExist;
}

/**
 * Says that a guarded part is being driven (true), or no longer is. A hang is watched for only
 * while some part is.
 * @param servo A servo is watched from the next feed on, so a long start-up can set its angle.
 */
export function setPowered(on: boolean, servo?: boolean): void {
  powered += on ? 1 : -1;
  // A part that is being stopped can still run out of memory before its pin is written.
  if (feeder && (on ? !servo : !powered && !stopping)) watchForHang(on);
}

/** Call this before each write to Storage. A loop of them stops the motors without a reset. */
export function feedForWrite(): void {
  if (IS_NRF52 || !feeder || !powered) return;
  E.kickWatchdog();
  if (!writingSince) writingSince = getTime();
  if (!stopped && getTime() - writingSince > WRITING_LIMIT_SECONDS) {
    stopFor("A loop has written to Storage for too long without a wait.");
  }
}

/** Stops every guarded part (true), until each such call has been undone by one with false. */
export function holdMotors(held: boolean): void {
  holds += held ? 1 : -1;
  applyHalts();
}

/** Lets motors and servos obey commands again after an error or a hang stopped them. */
export function resumeMotors(): void {
  // A full memory or Ctrl+C removes every interval that is due with the one that it hits.
  if (feeder && stopped) startFeeder();
  stopped = false;
  applyHalts();
  // The firmware reports a full memory once, until its flags have been read.
  E.getErrorFlags();
}

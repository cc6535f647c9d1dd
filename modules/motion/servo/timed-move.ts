import { nowSeconds } from "../../board/seconds.ts";
import { checkFinite, checkRange } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { stopTimer } from "../../support/timers.ts";
import { eased } from "../curves/keyframes.ts";
import type { MoveOutcome } from "../joint.ts";
import type { Player } from "../mechanism/track.ts";
import { beginMove, endMove, HOLD, refusedMove, type Move, type Mover } from "../move.ts";
import { outcomeOn } from "./delivery.ts";
import type { HobbyServo } from "./hobby-servo.ts";
import type { PulseBank } from "./pulse-bank.ts";

/** Settings of {@link moveServo} and {@link moveServos}. */
export interface TimedMoveOptions {
  /** From 0 for a steady speed to 1 (the default), which starts and ends gently. */
  smoothing?: number;
}

/** One servo of a move. A chain of these is quicker to walk than an array. */
interface Leg {
  servo: HobbyServo;
  levels: PulseBank["levels"];
  levelIndex: number;
  startLevel: number;
  levelChange: number;
  nextLeg?: Leg;
}

const STEP_MS = 40;
const LONGEST_STEP_SECONDS = 0.15;
const LONGEST_MS = 3600000;

/** Throws unless there is at least one servo, and an angle for each. */
export function checkPairs(
  part: string,
  servos: readonly HobbyServo[],
  angles: readonly number[],
): void {
  if (!servos?.length || servos.length !== angles?.length || servos.some((each) => !each?.bank)) {
    throw robotError("argument", part + ": needs servos, and one angle for each.");
  }
  angles.forEach((angle) => checkFinite(part + ": an angle", angle));
}

/** Stores the servos' levels as a `Mechanism` does, and so hears when one gets another command. */
class TimedMove implements Mover, Pick<Player, "replan"> {
  /** @internal */
  move?: Move = undefined;
  private first?: Leg = undefined;
  private readonly banks: PulseBank[] = [];
  private steppedAt = nowSeconds();
  /** How far the move has come, in seconds. */
  private elapsed = 0;
  private isWaiting = false;
  private timer = setInterval(() => this.step(), STEP_MS);

  constructor(
    private readonly seconds: number,
    private readonly smoothing: number,
  ) {}

  /** @internal Takes over a servo that has pulses, and that nothing else plays. */
  add(servo: HobbyServo, angle: number): void {
    const bank = servo.bank;
    const wanted = servo.zeroPulse + angle * servo.pulsePerDegree;
    const pulse = Math.max(servo.lowPulse, Math.min(wanted, servo.highPulse));
    this.first = {
      servo,
      levels: bank.levels,
      levelIndex: servo.levelIndex,
      // Half a level makes the store round to the nearest.
      startLevel: servo.sentPulse * bank.levelsPerMicrosecond + 0.5,
      levelChange: (pulse - servo.sentPulse) * bank.levelsPerMicrosecond,
      nextLeg: this.first,
    };
    if (this.banks.indexOf(bank) < 0) this.banks.push(bank);
    servo.playedBy = this as never;
    servo.hornAngle = undefined;
  }

  /** @internal One of its servos is about to get another command, or to lose its pulses. */
  replan(): void {
    if (!this.timer) return;
    this.release();
    setTimeout(() => {
      let leg = this.first;
      while (leg && leg.servo.pulseWidth()) leg = leg.nextLeg;
      endMove(this, leg ? "stopped" : "replaced");
    }, 0);
  }

  brake(): void {
    this.release();
    endMove(this, "stopped");
  }

  private step(): void {
    const time = nowSeconds();
    const seconds = time - this.steppedAt;
    this.steppedAt = time;
    // The servos must not leap to make up for a busy hub, or for levels that did not reach them.
    if (!this.isWaiting) this.elapsed += Math.min(seconds, LONGEST_STEP_SECONDS);
    const isOver = this.elapsed >= this.seconds;
    const share = isOver ? 1 : eased(this.elapsed / this.seconds, this.smoothing);
    for (let leg = this.first; leg; leg = leg.nextLeg) {
      leg.levels[leg.levelIndex] = leg.startLevel + leg.levelChange * share;
    }
    this.isWaiting = false;
    for (let index = 0; this.banks[index]; index++) {
      const bank = this.banks[index];
      bank.sendLevels();
      const outcome = outcomeOn(bank);
      if (outcome === "stopped") return this.brake();
      if (!outcome) this.isWaiting = true;
    }
    if (!isOver || this.isWaiting) return;
    this.release();
    endMove(this, "done");
  }

  private release(): void {
    if (!this.timer) return;
    this.timer = stopTimer(this.timer);
    for (let leg = this.first; leg; leg = leg.nextLeg) {
      if (leg.servo.playedBy) leg.servo.leavePlayer();
    }
  }
}

/**
 * Turns servos to their angles in `durationMs`, so that all arrive together. One that has had no
 * pulses cannot know where it is, so it jumps. Cancelling it leaves them where they are.
 * @param angles In degrees.
 * @returns `"done"`; `"replaced"` if one of them gets another command first, which stops the others
 * too; or `"stopped"`, as when their PCA9685 does not answer.
 */
export function moveServos(
  servos: readonly HobbyServo[],
  angles: readonly number[],
  durationMs: number,
  options: TimedMoveOptions = {},
): Promise<MoveOutcome> {
  checkPairs("moveServos", servos, angles);
  checkRange("moveServos: durationMs", durationMs, 0, LONGEST_MS);
  const smoothing = checkRange("moveServos: smoothing", options.smoothing ?? 1, 0, 1);
  servos.forEach((servo, index) => {
    if (servo.playedBy) servo.leavePlayer();
    if (!servo.sentPulse) servo.angle(servo.lastAngle() ?? angles[index]);
  });
  if (servos.some((servo) => !servo.sentPulse)) return refusedMove();
  const move = new TimedMove(durationMs / 1000, smoothing);
  servos.forEach((servo, index) => move.add(servo, angles[index]));
  return beginMove(move, HOLD);
}

/** As {@link moveServos}, for one servo. */
export function moveServo(
  servo: HobbyServo,
  angle: number,
  durationMs: number,
  options: TimedMoveOptions = {},
): Promise<MoveOutcome> {
  return moveServos([servo], [angle], durationMs, options);
}

// The trials are explained in docs/internals/motor-control.md.
import { robotError } from "../../support/errors.ts";

/** The `wait` of a check that begins with a brief trial, and of one that begins with a full one. */
export const BRIEF = 1;
export const FULL = 2;
/** Each trial that finds nothing doubles the wait of the next, in case the load is heavy, up to this. */
const LONGEST_WAIT = 16;

// The stages of a trial. A brief one has only the last two.
const PAUSE = 0;
const PUSH = 1;
const TURN_ROUND = 2;
const TURN_AGAIN = 3;

/** The duty of a trial, in percent. In its pause, that is too little to turn any motor. */
const TRIAL_DUTY = 85;
const PAUSE_DUTY = 1;
/** A pause ends after this many readings in a row at under half the speed. */
const CALM_READINGS = 3;
/** After a full trial, the shaft has to be forced this much further before the next, in degrees. */
const PATIENCE_DEG = 270;
/** A shaft that keeps less of its speed than this is being braked. */
const KEPT_SPEED = 0.9;
/** One that is turning round keeps less than this. Uneven steps alone make less of a difference. */
const TURNING_SPEED = 0.7;
/** As a trial begins, the shaft is still gaining speed from the duty before, by up to this factor. */
const STILL_GAINING = 1.3;

/** The error for feedback that has failed the check. */
export function backwardsError(): Error {
  return robotError(
    "wiring",
    "Motor: it turns against its duty, so it has been stopped. The feedback is wired backwards: " +
      "swap the motor's two wires, or the encoder's.",
  );
}

/**
 * Tells feedback that is wired backwards from a load or a hand that forces the shaft. Both turn it
 * against the duty. So the duty is changed a few times, as a trial: only backward feedback answers
 * each change, and at once.
 */
export class WiringCheck {
  /** @internal The duty of the trial that is under way, or 0. */
  trialDuty = 0;
  private stage = PAUSE;
  /** How far the shaft has gone against the duty, in all and at the last reading. */
  private wrongWay = 0;
  private lastStep = 0;
  /** The readings of this stage. In a pause, only calm ones count. */
  private readings = 0;
  /** In a pause, a smaller step than this is calm. Later, the last answer has to be larger. */
  private mark = 0;
  /** What a reading has to beat to come nearer to an answer, and how many in a row have not. */
  private best = 0;
  private idleReadings = 0;

  constructor(
    /** No single reading counts for more than this, in degrees. */
    private readonly stepDegrees: number,
    /** @internal How many readings in a row may bring an answer no nearer. */
    public wait: number,
  ) {}

  /**
   * @internal Takes a step at a high duty or in a trial, in which the shaft `moved`.
   * @returns Whether the feedback is wired backwards.
   */
  findsBackwards(duty: number, moved: number): boolean {
    const way = (this.trialDuty || duty) > 0 ? 1 : -1;
    const against = -way * moved;
    const isPatient = this.wait > FULL && !this.trialDuty;
    // A shaft that only runs on by its inertia slows down.
    if (against > 0 && against >= KEPT_SPEED * this.lastStep) {
      this.wrongWay += Math.min(against, isPatient ? PATIENCE_DEG / 10 : this.stepDegrees);
    } else if (against < 0) this.wrongWay = 0;
    this.lastStep = against;

    if (!this.trialDuty) {
      if (this.wrongWay <= (isPatient ? PATIENCE_DEG : this.wait * this.stepDegrees)) return false;
      this.stage = this.wait === BRIEF ? TURN_ROUND : PAUSE;
      this.mark = Math.max(against, this.stepDegrees) / 2;
      this.best = -STILL_GAINING * against;
    } else {
      const isAnswer = this.isAnswer(against);
      if (!isAnswer) {
        if (this.idleReadings > this.wait) this.endTrial();
        return false;
      }
      if (this.stage === TURN_AGAIN) return true;
      this.best = this.stage === PAUSE ? against : -against;
      this.stage++;
    }
    const size = this.stage === PAUSE ? PAUSE_DUTY : TRIAL_DUTY;
    this.trialDuty = size * (this.stage < TURN_ROUND ? way : -way);
    this.wrongWay = 0;
    this.lastStep = 0;
    this.readings = 0;
    this.idleReadings = 0;
    return false;
  }

  private endTrial(): void {
    this.trialDuty = 0;
    this.wrongWay = 0;
    this.wait = Math.min(2 * this.wait, LONGEST_WAIT);
  }

  /** Takes a reading of a trial, and returns whether it completes the answer to this stage. */
  private isAnswer(against: number): boolean {
    const isPause = this.stage === PAUSE;
    const progress = isPause ? -Math.abs(against) : against;
    this.readings++;
    this.idleReadings++;
    if (progress > this.best) {
      this.best = isPause ? progress : Math.max(progress, TURNING_SPEED * progress);
      this.idleReadings = 0;
    }
    if (isPause) {
      if (-progress <= this.mark) this.idleReadings = 0;
      else this.readings = 0;
      return this.readings === CALM_READINGS;
    }
    const hasTurned = this.wrongWay >= (this.stage === PUSH ? 2 : 1) * this.stepDegrees;
    if (this.stage < TURN_AGAIN) return hasTurned;
    // A motor needs time to turn round. A wrong reading that fakes two turns needs none.
    if (this.readings === 1) this.mark = this.wait === BRIEF ? 2 * against : against;
    else if (hasTurned) this.idleReadings = Infinity;
    return hasTurned && against > this.mark;
  }
}

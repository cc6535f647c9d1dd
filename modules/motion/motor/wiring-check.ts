import { robotError } from "../../support/errors.ts";

/** The duty of a trial, in percent. */
const TRIAL_DUTY = 75;
/** A first trial lasts for two time constants and this long, in ms. */
const TRIAL_MS = 100;
/** However late the steps are, a trial has this many readings, and more while the shaft goes against it. */
const LEAST_READINGS = 3;
const PROMISING_READINGS = 6;
/** Each trial that finds nothing doubles the time of the next, in case the load is heavy, up to this. */
const LONGEST_TRIAL_MS = 1500;
/** After such a trial, the shaft has to be forced this much further before the next, in degrees. */
const PATIENCE_DEG = 270;
/** A shaft that keeps less of its speed than this is being braked. */
const KEPT_SPEED = 0.9;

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
 * against full power. So the duty is turned round twice, as a trial: only backward feedback turns
 * round with it each time.
 */
export class WiringCheck {
  /** @internal The duty of the trial that is under way, or 0. */
  trialDuty = 0;
  /** How far the shaft has gone against the duty. */
  private wrongWay = 0;
  private lastStep = 0;
  private patience = 0;
  private trialMs: number;
  private msLeft = 0;
  private hasTurnedRound = false;

  constructor(
    timeConstantMs: number,
    /** No single reading counts for more than this, in degrees. */
    private readonly stepDegrees: number,
    /** A trial begins after more than this many readings against the duty. */
    private readonly spareReadings: number,
  ) {
    this.trialMs = 2 * timeConstantMs + TRIAL_MS;
  }

  /**
   * @internal Takes a step of `ms` at full power or in a trial, in which the shaft `moved`.
   * @returns Whether the feedback is wired backwards.
   */
  findsBackwards(duty: number, moved: number, ms: number): boolean {
    const against = (this.trialDuty || duty) > 0 ? -moved : moved;
    // A shaft that only runs on by its inertia slows down.
    const isForced = against > 0 && against >= KEPT_SPEED * this.lastStep;
    this.lastStep = against;
    const mostDegrees = this.patience && !this.trialDuty ? PATIENCE_DEG / 10 : this.stepDegrees;
    if (isForced) this.wrongWay += Math.min(against, mostDegrees);
    else if (against < 0) this.wrongWay = 0;

    if (!this.trialDuty) {
      if (this.wrongWay <= this.spareReadings * this.stepDegrees + this.patience) return false;
      this.trialDuty = Math.max(-TRIAL_DUTY, Math.min(duty, TRIAL_DUTY));
      this.hasTurnedRound = false;
    } else if (this.wrongWay > this.stepDegrees) {
      if (this.hasTurnedRound) return true;
      this.hasTurnedRound = true;
    } else {
      this.msLeft -= Math.min(
        ms,
        this.trialMs / (against > 0 ? PROMISING_READINGS : LEAST_READINGS),
      );
      if (this.msLeft > 0) return false;
      this.trialDuty = 0;
      this.trialMs = Math.min(2 * this.trialMs, LONGEST_TRIAL_MS);
      this.patience = PATIENCE_DEG;
    }
    this.trialDuty = -this.trialDuty;
    this.wrongWay = 0;
    this.lastStep = 0;
    this.msLeft = this.trialMs;
    return false;
  }
}

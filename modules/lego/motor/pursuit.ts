// A speed loop across the link would swing as soon as the link is late or the program busy. So a
// LEGO hub is sent to where the path will soon be. It regulates, and stops there if no order follows.
import { now } from "../../board/time.ts";
import type { Shaft } from "./shaft.ts";

/** Each order costs this hub 20 ms, and a busy one gets only ten a second over its link. */
const STEER_MS = 240;
/** A path whose speed has changed by less than this needs only half as many orders, in deg/s. */
const STEADY_DRIFT = 1;
/** Such an order is replaced early when the speed has changed by this. */
const STEADY_CHANGE = 10;
/** A call that comes this much too soon for an order will do, as the next would be too late. */
const EARLY_MS = 20;
/** An order reaches the hub in about this time. */
const DELAY_SECONDS = 0.07;
/** It names the place for this much later, so that the next order comes before the hub slows down. */
export const AHEAD_SECONDS = 0.4;
/** Its speed is the one that the path will have halfway to the next order. */
const MIDWAY_SECONDS = DELAY_SECONDS + STEER_MS / 2000;
/** That is taken to differ from the present speed by at most this, in deg/s. */
const MAX_TREND = 300;
/** A path whose speed falls by this much is braking hard, in deg/s. */
const HARD_BRAKING = 150;
/** What an order leaves of an error by the time of the next. */
const ERROR_LEFT = 0.4;
/** The least speed at which it closes in on a target that stands still, in deg/s. */
const CLOSING_SPEED = 300;
/** A target that is this much further from the last than its speed explains has jumped. */
const JUMP_DEG = 45;
/** The least lag that is reported at rest, until a report has shown the shaft to be there. */
const DOUBT_DEG = 6;
/** Until then its angle is asked for this often, in ms. A report of each degree would cost far more. */
const ASK_MS = 200;
/** An order can last twice as long only for a shaft that is nearer to its path than this. */
const STEADY_LAG_DEG = 25;
/** An order for less than this says nothing about the motor's top speed. */
const TELLING_DEG = 10;
const BOOST_GAIN = 0.05;
const MAX_BOOST = 1.5;

function within(value: number, limit: number): number {
  return Math.max(-limit, Math.min(value, limit));
}

/** Works out the orders that keep a LEGO motor on a moving target. Angles are in degrees. */
export class Pursuit {
  /** @internal When it was last given the target. */
  calledAt = 0;
  /** @internal How far behind the shaft is, and the same as `follow` reports it. */
  error = 0;
  /** @internal */
  lag = 0;
  /** @internal The order: where to go, and how fast in deg/s. */
  place = 0;
  /** @internal */
  pace = 0;
  /** @internal When the target last came to rest. */
  restsSince = 0;
  private askedAt = 0;
  private calledAngle = 0;
  /** The target of the last order, its speed, and when that was. */
  private aim = 0;
  private aimSpeed = 0;
  private aimedAt = 0;
  /** @internal When the next order is due. */
  dueAt = 0;
  /** By how much the speed may change until then, in deg/s. */
  private leeway = 0;
  /** How far the target can move from `aim` without having jumped; -1 while there is no path. */
  private reach = -1;
  /** The top speed is an estimate and falls with the battery, so a lasting lag raises every order. */
  private boost = 1;

  constructor(private readonly shaft: Shaft) {}

  /** @internal Where the shaft is. On a path reports are few, and the path fills the gaps. */
  angle(): number {
    return this.reach < 0 ? this.shaft.angle() : this.calledAngle - this.error;
  }

  /** @internal Takes the target, and returns whether the last order still serves. */
  canWait(angle: number, speed: number): boolean {
    if (this.lag > JUMP_DEG) this.heedJump(angle);
    this.calledAt = now();
    this.calledAngle = angle;
    return (
      this.calledAt < this.dueAt &&
      Math.abs(speed - this.aimSpeed) < this.leeway &&
      // A path that has stopped must not be told that the shaft is there, by an old guess.
      (speed !== 0 || this.aimSpeed === 0) &&
      Math.abs(angle - this.aim) <= this.reach
    );
  }

  /** @internal Leaves the path. */
  end(): void {
    this.reach = -1;
  }

  /** @internal Follows a relabelling of the shaft's angle. */
  shift(degrees: number): void {
    this.aim += degrees;
    this.calledAngle += degrees;
  }

  /**
   * @internal Works out the next order, for a target that moves at `speed` deg/s.
   * @param keptUp Whether the last order found the shaft turning with its path.
   */
  plan(angle: number, speed: number, keptUp: boolean): void {
    const goesOn = Math.abs(angle - this.aim) <= this.reach;
    const guess = goesOn ? this.error * ERROR_LEFT : angle - this.shaft.angle();
    this.error = this.shaft.errorFrom(angle, speed, guess);
    this.lag = Math.abs(this.error);
    const isSteady = speed !== 0 && Math.abs(speed - this.aimSpeed) < STEADY_DRIFT;
    if (isSteady && goesOn && keptUp && this.lag < STEADY_LAG_DEG) this.planSteadily(angle, speed);
    else if (speed) this.planForChange(angle, speed, goesOn);
    else this.planToRest(angle, goesOn && !this.aimSpeed);
    this.aim = angle;
    this.aimSpeed = speed;
    this.aimedAt = this.calledAt;
  }

  /** The order reaches twice as far, and gives way to a new one as soon as the speed changes. */
  private planSteadily(angle: number, speed: number): void {
    const way = 2 * AHEAD_SECONDS * speed;
    if (Math.abs(way) > TELLING_DEG) this.learn((2 * this.error) / way);
    this.place = angle + speed * DELAY_SECONDS + way;
    this.pace = (this.boost * Math.abs(way + this.error)) / (2 * AHEAD_SECONDS);
    this.dueAt = this.calledAt + 2 * STEER_MS - EARLY_MS;
    this.reach = JUMP_DEG + Math.abs(way);
    this.leeway = STEADY_CHANGE;
  }

  private planForChange(angle: number, speed: number, goesOn: boolean): void {
    const seconds = (this.calledAt - this.aimedAt) / 1000;
    const trend = goesOn ? ((speed - this.aimSpeed) * MIDWAY_SECONDS) / seconds : 0;
    const coming = speed + within(trend, MAX_TREND);
    // A path that brakes hard is about to stop, not to turn back.
    const stops = coming * speed < 0 && Math.abs(trend) > HARD_BRAKING;
    const way = (stops ? 0 : coming) * AHEAD_SECONDS;
    if (Math.abs(way) > TELLING_DEG) this.learn(this.error / way);
    this.place = angle + speed * DELAY_SECONDS + way;
    this.pace = (this.boost * Math.abs(way + this.error)) / AHEAD_SECONDS;
    // The second order of a change comes sooner, as only then is the trend known.
    const knowsTrend = goesOn && this.leeway === Infinity;
    this.dueAt = this.calledAt + (knowsTrend ? STEER_MS - EARLY_MS : STEER_MS / 2);
    this.reach = JUMP_DEG + Math.abs(speed) * AHEAD_SECONDS;
    this.leeway = Infinity;
  }

  private planToRest(angle: number, wasResting: boolean): void {
    const shaft = this.shaft;
    if (!wasResting) {
      this.restsSince = this.calledAt;
      this.askedAt = this.calledAt;
    }
    const isSure = shaft.isExact() || shaft.wasSeenAt(angle, this.restsSince);
    if (!isSure) this.lag = Math.max(this.lag, DOUBT_DEG);
    if (!isSure && this.calledAt - this.askedAt > ASK_MS) {
      this.askedAt = this.calledAt;
      shaft.ask();
    }
    this.place = angle;
    this.pace = this.boost * Math.max(Math.abs(this.error) / AHEAD_SECONDS, CLOSING_SPEED);
    this.dueAt = this.calledAt + (isSure && wasResting ? STEER_MS : STEER_MS / 2) - EARLY_MS;
    this.reach = JUMP_DEG;
    this.leeway = Infinity;
  }

  /** A `Mechanism` moves its target back to a shaft that is far behind, which ends that lag. */
  private heedJump(angle: number): void {
    const jump = angle - this.calledAngle - (this.aimSpeed * (now() - this.calledAt)) / 1000;
    if (jump * this.error >= 0 || Math.abs(jump) < JUMP_DEG / 2 || this.reach < 0) return;
    this.error += jump;
    this.aim += jump;
    this.dueAt = 0;
  }

  private learn(lagShare: number): void {
    const boost = this.boost + BOOST_GAIN * within(lagShare, 1);
    this.boost = Math.max(1 / MAX_BOOST, Math.min(boost, MAX_BOOST));
  }
}

import { nowSeconds } from "../../board/seconds.ts";
import type { DirectOutput } from "../hardware.ts";
import type { RegulatedMotor } from "../joint.ts";
import { AT_REST_TOLERANCES, limited, SUPERVISE_MS } from "../motor/control-law.ts";
import { STRAY_SECONDS, STRAY_SPEED } from "../move.ts";
import type { StandIn } from "../motor/regulator-roles.ts";
import type { Regulator } from "../motor/regulator.ts";
import { bestAngle } from "../motor/shaft-angle.ts";
import { followPeriod, LATE_LOOKS } from "../motor/supervisor.ts";

const SUPERVISE_SECONDS = SUPERVISE_MS / 1000;

/** What both wheels of a base share. Times are in seconds. */
export interface WheelClock {
  /** @internal The time for which the targets hold. */
  readonly targetsAt: number;
  /** @internal When the last tick was. */
  readonly tickedAt: number;
  /** @internal How far ahead a quick tick looks: 1 over the bandwidth. */
  readonly leadSeconds: number;
  /** @internal Until when a tick can be quick without a review. */
  quickUntil: number;
  /** @internal A wheel that is this far behind has to be waited for, in degrees. */
  readonly strainDegrees: number;
  /** @internal Whether each tick has to read both wheels first. */
  isStraining: boolean;
  /** @internal Notes that `wheel` is behind, at `angle`, for a later tick to see whether it is held. */
  suspect(wheel: Wheel, angle: number): void;
}

/**
 * One wheel of a base: where it should be, in degrees and seconds, and what a quick tick needs to
 * step it in its regulator's place.
 */
export class Wheel implements StandIn {
  /** @internal `since` seconds after `targetsAt`, it should be at `aim + (speed + bend * since) * since`. */
  aim: number;
  /** @internal */
  speed = 0;
  /** @internal */
  bend = 0;
  /** @internal As its regulator's. */
  origin = 0;
  /** @internal */
  readonly scale: number;
  /** @internal */
  readonly read: () => number;
  /** @internal The pin's level for the friction, and what it adds for each degree and deg/s of `ahead`. */
  quickLevel = NaN;
  /** @internal */
  gainLevel = 0;
  /** @internal */
  dampingLevel = 0;
  /** @internal How far it was at the last tick from where it should be `leadSeconds` later. */
  lastAhead = 0;
  /** @internal */
  readonly output: DirectOutput;
  /** @internal The speed that it is to reach. */
  peak = 0;
  /** @internal Where a move ends. */
  end = 0;
  /** @internal Where it was at its first try after a stall. Until then it may spring back from what it has hit. */
  blockedAt?: number;
  /** A number with the sign of the speed for which `quickLevel` holds. */
  private way = 0;
  /** @internal Only a `Motor` with an encoder and a `DCMotor` has one to give. */
  readonly regulator?: Regulator;

  constructor(
    /** @internal */
    readonly motor: RegulatedMotor,
    private readonly clock: WheelClock,
  ) {
    this.aim = motor.angle();
    const regulator = motor.quickRegulator?.();
    this.regulator = regulator;
    this.scale = regulator?.scale as number;
    this.read = regulator?.read as () => number;
    this.output = regulator?.output as DirectOutput;
  }

  /** @internal Moves the target on by `seconds`. */
  advance(seconds: number): void {
    const halfChange = this.bend * seconds;
    this.aim += (this.speed + halfChange) * seconds;
    this.speed += 2 * halfChange;
  }

  /** @internal Moves its whole way by `degrees`. */
  shift(degrees: number): void {
    this.aim += degrees;
    this.end += degrees;
    // A quick tick would take the step for a speed, and kick.
    this.lastAhead += degrees;
    if (!this.way) this.quickLevel = NaN;
  }

  /** @internal Its angle or, while its feedback fails, the last that it has read. */
  bestAngle(): number {
    return this.motor.bestAngle?.() ?? this.motor.angle();
  }

  /** @internal Starts at rest, from the last target if the wheel is still there, so that errors do not add up. */
  takeUp(nearDegrees: number): void {
    const angle = this.bestAngle();
    if (Math.abs(this.aim - angle) > nearDegrees) this.aim = angle;
    this.speed = 0;
    this.bend = 0;
  }

  /** @internal Has its motor make a step, and returns its lag. */
  follow(): number {
    // Such a tick takes so long that a target has moved on by the time that its wheel is reached.
    const since = nowSeconds() - this.clock.targetsAt;
    const halfChange = this.bend * since;
    const aim = this.aim + (this.speed + halfChange) * since;
    return this.motor.follow(aim, this.speed + 2 * halfChange) as number;
  }

  /** @internal */
  forgetLoad(): void {
    this.regulator?.forgetLoad();
    this.quickLevel = NaN;
  }

  /** @internal Its target has come to rest. Returns how far it is from there, in degrees. */
  rest(): number {
    const regulator = this.regulator!;
    const miss = Math.abs(this.aim - bestAngle(regulator));
    this.way = 0;
    regulator.aimSpeed = 0;
    // Within the tolerance, the supervisor's next look is soon enough to turn the friction round.
    if (miss > regulator.nearDegrees) this.quickLevel = NaN;
    return miss;
  }

  /** @internal Whether its regulator's steps need no special care. */
  mayTakeOver(): boolean {
    const regulator = this.regulator!;
    return regulator.isReady && !regulator.stall && !regulator.wiring && !regulator.pushedWay;
  }

  /** @internal Makes its regulator's gains suit a step every `periodMs`, and returns the bandwidth. */
  tuneFor(periodMs: number): number {
    const regulator = this.regulator!;
    regulator.steps = SUPERVISE_MS / periodMs;
    if (regulator.steps !== regulator.usualSteps) {
      regulator.usualSteps = regulator.steps;
      regulator.lateLooks = LATE_LOOKS;
      followPeriod(regulator);
    }
    return regulator.bandwidth;
  }

  /** @internal Takes the steps over from the regulator, at `targetsAt`. */
  takeOver(): void {
    const regulator = this.regulator!;
    regulator.standIn = this;
    regulator.isResting = false;
    this.origin = regulator.origin;
    this.way = 0;
    this.lastAhead = regulator.lastError + this.leadDegrees(0);
  }

  /**
   * @internal Readies quick ticks for the present phase.
   * @returns For how many seconds its speed keeps its sign, or 0 if its motor has taken the steps back.
   */
  readyPhase(): number {
    const way = this.speed || this.bend;
    if (way * this.way <= 0) this.quickLevel = NaN;
    this.way = way;
    if (!this.regulator!.standIn) return 0;
    return this.bend * way < 0 ? this.speed / (-2 * this.bend) : Infinity;
  }

  /** @internal Whether it stands, and has not been readied to go. */
  isAtRest(): boolean {
    return !this.speed && !this.way;
  }

  /** @internal Sets the driver's pins for the way that it is about to go, so that both wheels start together. */
  setOff(): void {
    if (this.way && this.regulator!.standIn) this.drive(0, 0);
  }

  /**
   * @internal A step of a quick tick that its levels do not cover. A wheel that is too far behind, or
   * whose motor has taken the steps back, makes the next tick a straining one.
   */
  stepWithCare(ahead: number, seconds: number): void {
    const regulator = this.regulator!;
    const clock = this.clock;
    let change = ahead - this.lastAhead;
    if (!regulator.standIn || isNaN(change)) return this.askForHelp(0);
    if (Math.abs(change) > regulator.wrapDegrees / 2) {
      const wraps = Math.round(change / regulator.wrapDegrees) * regulator.wrapDegrees;
      regulator.origin += wraps;
      this.origin += wraps;
      change -= wraps;
    }
    this.lastAhead += change;
    this.drive(this.lastAhead, change / seconds);
    const lag = Math.abs(this.lastAhead - this.leadDegrees(clock.tickedAt - clock.targetsAt));
    // A wheel that falls behind needs watching, and so does one that is not yet at its resting place.
    const watched = this.way ? clock.strainDegrees / 2 : AT_REST_TOLERANCES * regulator.nearDegrees;
    if (lag > watched) this.quickLevel = NaN;
    const stray = STRAY_SPEED * Math.max(seconds - STRAY_SECONDS, 0);
    if (lag > clock.strainDegrees + stray) this.askForHelp(change);
  }

  /** @internal */
  reportSteps(): void {
    const since = this.clock.tickedAt - this.clock.targetsAt;
    this.regulator!.aim = this.aim + (this.speed + this.bend * since) * since;
    this.regulator!.lastError = this.lastAhead - this.leadDegrees(since);
  }

  /** How far the target moves in the lead time, from `since` seconds after `targetsAt`. */
  private leadDegrees(since: number): number {
    const lead = this.clock.leadSeconds;
    return (this.speed + this.bend * (2 * since + lead)) * lead;
  }

  /** Sets the duty for `ahead` degrees that grow at `rate` deg/s, and the levels for that duty's sign. */
  private drive(ahead: number, rate: number): void {
    const regulator = this.regulator!;
    const lead = this.clock.leadSeconds;
    let resistance = this.way > 0 ? regulator.forwardDuty : regulator.reverseDuty;
    if (!this.way) resistance = regulator.resistanceAtRest(ahead);
    const gain = (regulator.push - regulator.carry) / lead;
    const damping = (regulator.carry * SUPERVISE_SECONDS) / regulator.steps / lead;
    regulator.drive(limited(resistance + gain * ahead + damping * rate, 100));
    regulator.aimSpeed = this.way;
    // A duty of 0 sets the driver's pins for neither sign.
    const dutyLevel = this.output.levelPerDuty * regulator.polarity || NaN;
    regulator.dutyLevel = dutyLevel;
    this.quickLevel = this.output.levelAtZero + dutyLevel * resistance;
    this.gainLevel = dutyLevel * gain;
    this.dampingLevel = dutyLevel * damping;
  }

  /** It has fallen `change` degrees further behind in this tick. */
  private askForHelp(change: number): void {
    const clock = this.clock;
    clock.isStraining = true;
    clock.quickUntil = 0;
    // One that falls behind slowly is left to the straining ticks, which have little time to spare.
    if (change * Math.sign(this.way) <= clock.strainDegrees / 3) return;
    clock.suspect(this, this.origin + this.scale * this.read());
  }
}

import type { Listen } from "../board/events.ts";
import { now } from "../board/time.ts";
import { cancel, onCancel } from "../helpers/cancel.ts";
import type { MoveOutcome, RegulatedMotor } from "../motion/joint.ts";
import { BRAKE, COAST, HOLD, type Direction, type MoveOptions, type Stop } from "../motion/move.ts";
import { checkFinite, checkPositive, checkRange, refuse } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { report } from "../support/report.ts";
import { stopTimer } from "../support/timers.ts";
import { portId, portName, toPercent, type LegoPort } from "./checks.ts";
import { REFUSAL_MS, type Command, type LegoOutcome } from "./command.ts";
import { readValues } from "./inputs.ts";
import { END_BRAKE, END_FLOAT, MODE_DATA, POSITION_MODE, quietOutput } from "./messages.ts";
import { END_HOLD, GO_TO_POSITION, int32Bytes, SPEED_FOR_TIME, START_SPEED } from "./messages.ts";
import { MAX_RAMP_MS, targetMove, timedMove, travelOf, type LegoMoveOptions } from "./moves.ts";
import type { Port } from "./port.ts";
import { AHEAD_SECONDS, Pursuit } from "./pursuit.ts";
import { Shaft } from "./shaft.ts";
import type { SmartHub } from "./smart-hub.ts";
import { StallWatch } from "./stall-watch.ts";

/** Settings of a {@link LegoMotor}. */
export interface LegoMotorOptions {
  /** Which way round counts as positive. Default `Direction.CLOCKWISE`. */
  direction?: Direction;
  /** Its speed at 100 %, in deg/s. Default: 1500 for Technic L and XL motors, else 1000. */
  maxSpeed?: number;
  /** Of `runTime`, `runAngle` and `runTarget`, in deg/s². Default: no ramp. */
  acceleration?: number;
  /** In deg/s². Default: as `acceleration`. */
  deceleration?: number;
  /** How long it pushes without moving before it gives up, in ms. Default 1000; may be Infinity. */
  stallMs?: number;
}

/** Settings of {@link LegoMotor.runUntilStalled}. */
export interface LegoStallOptions {
  /** The largest duty, in percent. Default 100. */
  dutyLimit?: number;
  /** How long to run at most, in ms. Default 30000. */
  timeoutMs?: number;
}

/** The events of a {@link LegoMotor}, with their arguments. */
export interface LegoMotorEvents {
  /** It has given up pushing. Without a listener the message is printed. */
  stall: [message: string];
}

/** A move that somebody is waiting for. */
interface Move {
  /** @internal */
  settle(outcome: MoveOutcome): void;
  /** @internal */
  ending: Stop;
}

const PART = "LegoMotor: ";

// What the motor is doing.
const FREE = 0;
const FOLLOWING = 1;
const RUNNING = 2;
const TO_STALL = 3;
const TIMED = 4;
const TO_TARGET = 5;
const HOLDING = 6;

/** A path that has just begun is expected to reach this speed, in deg/s. */
const USUAL_SPEED = 300;
/** What the speed that the reports are fitted to keeps of a peak, from one look to the next. */
const PEAK_LEFT = 0.8;
/** A move whose end is not reported is waited for at most this much longer than it should take. */
const MAX_PATIENCE_MS = 60000;
/** An exact angle takes this long to ask for. */
const EXACT_ANGLE_MS = 120;
/** A motor that keeps a speed is stopped if `follow` is not called for this long. */
const FOLLOW_TIMEOUT_MS = 250;
const WATCH_MS = 200;
/** A speed is ordered for this long and renewed, so that it ends when this hub hangs or is gone. */
const ORDER_MS = 1000;
const RENEW_MS = 350;
/** From this many degrees off its target, a motor that stands still is stuck. */
const STUCK_DEG = 10;
const TECHNIC_L_MOTOR = 46;
const TECHNIC_XL_MOTOR = 47;

/** A motor at a hub's port, with the verbs and units of a `Motor`. Each command replaces the last. */
export class LegoMotor implements RegulatedMotor {
  /** Adds a listener. */
  declare readonly on: Listen<LegoMotorEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<LegoMotorEvents>;
  /** How close to a target counts as there, in degrees. */
  readonly tolerance = 3;
  /** How long it pushes without moving before it gives up, in ms. */
  readonly stallMs: number;
  /** @internal A `DriveBase` need not call `follow` more often than this. */
  readonly stepMs = 50;
  /** @internal The link alone can put it this far behind a path, in degrees. */
  readonly slackDeg = 130;
  private mode = FREE;
  /** Where it should be in degrees, and how fast it should turn in deg/s. */
  private aim = 0;
  private aimSpeed = 0;
  /** The speed that its reports are fitted to. */
  private peakSpeed = 0;
  /** The speed or place that was last ordered in this mode, and with how much power. */
  private lastOrder = NaN;
  private lastPower = 0;
  private lastPercent = 0;
  private orderedAt = 0;
  private dutyLimit = 100;
  private deadline = 0;
  private move?: Move;
  /** Runs until it is closed. */
  private watchTimer: number;
  private readonly port: Port;
  private readonly shaft: Shaft;
  private readonly pursuit: Pursuit;
  private readonly stall: StallWatch;
  private readonly sign: number;
  private readonly maxSpeed: number;
  private readonly startRamp: number;
  private readonly brakeRamp: number;

  constructor(
    private readonly hub: SmartHub,
    socket: LegoPort,
    options: LegoMotorOptions = {},
  ) {
    this.sign = options.direction ?? 1;
    if (this.sign !== 1 && this.sign !== -1) refuse(PART + "direction", "a Direction", this.sign);
    const { maxSpeed, acceleration = Infinity, deceleration = acceleration } = options;
    this.maxSpeed = maxSpeed === undefined ? 0 : checkPositive(PART + "maxSpeed", maxSpeed);
    this.startRamp = checkRange(PART + "acceleration", acceleration, 1, Infinity);
    this.brakeRamp = checkRange(PART + "deceleration", deceleration, 1, Infinity);
    this.stallMs = checkRange(PART + "stallMs", options.stallMs ?? 1000, 1, Infinity);
    this.stall = new StallWatch(this.stallMs);
    this.port = hub.portAt(portId(socket));
    this.shaft = new Shaft(this.port, this.sign);
    this.pursuit = new Pursuit(this.shaft);
    this.watchTimer = setInterval(() => this.watch(), WATCH_MS);
  }

  /** Resolves when it has reported its angle. Rejects if it is absent, or has no encoder. */
  ready(): Promise<void> {
    return readValues(
      this.port,
      () => POSITION_MODE,
      () => {},
    );
  }

  /** In degrees, counting whole turns from where it started. It stands still while out of touch. */
  angle(): number {
    return this.pursuit.angle();
  }

  /** In deg/s, over about 0.1 s. */
  speed(): number {
    return this.shaft.speed;
  }

  /** Where it should be now, in degrees, or where it last had to be. */
  target(): number {
    return this.aim;
  }

  /** Whether it has been pushing for 600 ms without moving. */
  stalled(): boolean {
    return this.stall.isStalled();
  }

  /** Calls the present position `angle`; with none, its place within the turn, -180 to 180. */
  resetAngle(angle?: number): void {
    const old = this.angle();
    const label = checkFinite(PART + "the angle", angle ?? old - 360 * Math.floor(old / 360 + 0.5));
    this.aim += label - old;
    this.pursuit.shift(label - old);
    this.shaft.relabel(this.shaft.angle() + label - old);
  }

  /** Steers towards a moving target: see `Joint`. It stops unless called again within 250 ms. */
  follow(angle: number, speed: number, gain?: number): number | void {
    return this.pursuit.canWait(angle, speed) ? this.pursuit.lag : this.steer(angle, speed, gain);
  }

  /** Runs at `speed` deg/s until another command. */
  run(speed: number): void {
    checkFinite(PART + "the speed", speed);
    if (this.mode !== RUNNING) this.enter(RUNNING, "replaced");
    this.aimSpeed = speed;
    this.expect(speed);
    this.giveSpeed(this.percentOf(speed));
  }

  /** Runs at `speed` deg/s for up to 32767 ms. By default it then brakes. */
  runTime(speed: number, ms: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    const settings = this.settingsFor(
      checkFinite(PART + "the speed", speed),
      options.stop ?? BRAKE,
    );
    checkRange(PART + "the time", ms, 0, 32767);
    return this.begin(TIMED, settings.stopAction!, () => {
      this.aimSpeed = speed;
      return timedMove(this.port, ms, settings);
    });
  }

  /** Turns by `angle` degrees at up to `speed` deg/s. Either being negative reverses the move. */
  runAngle(speed: number, angle: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    const change = checkFinite(PART + "the angle", angle) * (speed < 0 ? -1 : 1);
    return this.beginToTarget(speed, options, () => {
      // Counting from the last target keeps the small errors of many moves from adding up.
      const isAtAim = Math.abs(this.aim - this.angle()) <= this.tolerance;
      return change + (isAtAim ? this.aim : this.angle());
    });
  }

  /**
   * Turns to `target` degrees at up to `speed` deg/s. By default it then holds. If its hub lost the
   * count while it turned, it stays put and the outcome is `"lost"`, until `resetAngle`.
   */
  runTarget(speed: number, target: number, options: MoveOptions = {}): Promise<MoveOutcome> {
    checkFinite(PART + "the target", target);
    return this.beginToTarget(speed, options, () => (this.shaft.isLost ? undefined : target));
  }

  /**
   * Runs at `speed` deg/s until something blocks it, then coasts. Resolves with the angle there,
   * or with undefined if another command came first. Rejects if the time runs out.
   */
  runUntilStalled(speed: number, options: LegoStallOptions = {}): Promise<number | undefined> {
    checkPositive(PART + "the speed", speed < 0 ? -speed : speed);
    const limit = Math.min(checkPositive(PART + "dutyLimit", options.dutyLimit ?? 100), 100);
    const ms = checkPositive(PART + "timeoutMs", options.timeoutMs ?? 30000);
    const move = this.begin(TO_STALL, COAST, () => {
      this.aimSpeed = speed;
      this.dutyLimit = Math.ceil(limit);
      this.deadline = now() + ms;
      this.giveSpeed(this.percentOf(speed));
    });
    const angle = move.then((outcome) => {
      if (outcome !== "timeout") return outcome === "stalled" ? this.angle() : undefined;
      throw robotError("timeout", `${PART}nothing stopped it in ${ms} ms.`);
    });
    return onCancel(angle, () => cancel(move));
  }

  /** Goes to `target` at full speed, and stays there. Call it as often as you like. */
  trackTarget(target: number): void {
    checkFinite(PART + "the target", target);
    if (!this.shaft.isHeard()) return this.stop();
    if (this.mode !== HOLDING) this.enter(HOLDING, "replaced");
    else if (target === this.aim) return;
    this.aim = target;
    this.holdAim();
  }

  /** Powers it at a duty in percent, from -100 to 100. */
  dc(duty: number): void {
    checkFinite(PART + "the duty", duty);
    this.enter(FREE, "replaced");
    this.givePower(duty);
  }

  /** Lets it coast. */
  stop(): void {
    this.enter(FREE, "stopped");
    this.givePower(0);
    this.expect(0);
  }

  /** Shorts it, so that it stops quickly. */
  brake(): void {
    this.enter(FREE, "stopped");
    this.give([MODE_DATA, 0, END_BRAKE], false);
    this.expect(0);
  }

  /** Stops, and keeps the present angle against any load. */
  hold(): void {
    if (!this.shaft.isHeard()) return this.stop();
    if (this.mode === HOLDING && this.stall.power === 100) return;
    this.enter(FREE, "stopped");
    // The hub knows better than this one where the shaft is.
    this.giveSpeed(0);
  }

  /** Lets it coast, ends its reports, and ignores commands from then on. The hub stays open. */
  close(): void {
    if (!this.watchTimer) return;
    this.stop();
    // With no motor there, the stop would end in an uncaught error.
    if (!this.hub.deviceTypes[this.port.wireId]) this.port.finish("stopped");
    this.watchTimer = stopTimer(this.watchTimer);
    this.shaft.close();
  }

  /** @internal */
  countLosses(): number {
    return this.shaft.losses;
  }

  private topSpeed(): number {
    const type = this.hub.deviceTypes[this.port.wireId];
    return this.maxSpeed || (type === TECHNIC_L_MOTOR || type === TECHNIC_XL_MOTOR ? 1500 : 1000);
  }

  /** The hub's percentage for `speed` deg/s. It is 0 only for 0. */
  private percentOf(speed: number): number {
    const percent = Math.round(Math.min((100 * Math.abs(speed)) / this.topSpeed(), 100));
    return this.sign * Math.sign(speed) * Math.max(percent, 1);
  }

  private settingsFor(speed: number, stop: Stop): LegoMoveOptions {
    if (stop !== BRAKE && stop !== COAST && stop !== HOLD) {
      refuse(PART + "stop", "Stop.BRAKE, Stop.COAST or Stop.HOLD", stop);
    }
    return {
      speed: this.percentOf(speed),
      stopAction: stop,
      accelerationMs: Math.min((1000 * this.topSpeed()) / this.startRamp, MAX_RAMP_MS),
      decelerationMs: Math.min((1000 * this.topSpeed()) / this.brakeRamp, MAX_RAMP_MS),
    };
  }

  /** Ends any move with `outcome`, and starts on something else. */
  private enter(mode: number, outcome: MoveOutcome, delayMs = 0): void {
    // From a timer, or two tasks that keep replacing each other's moves would starve the others.
    if (this.move) setTimeout(this.move.settle, delayMs, outcome);
    this.move = undefined;
    this.mode = mode;
    this.aimSpeed = 0;
    this.dutyLimit = 100;
    this.lastOrder = NaN;
    this.pursuit.end();
    this.stall.restart();
    travelOf(this.port).add(0, true);
  }

  private beginToTarget(
    speed: number,
    options: MoveOptions,
    findTarget: () => number | undefined,
  ): Promise<MoveOutcome> {
    const size = checkPositive(PART + "the speed", speed < 0 ? -speed : speed);
    const stop = this.settingsFor(size, options.stop ?? HOLD).stopAction!;
    return this.begin(TO_TARGET, stop, () => {
      const target = findTarget();
      if (target === undefined) return this.giveUp("lost");
      this.aim = target;
      // A short move never reaches its speed.
      this.aimSpeed = Math.min(size, Math.abs(target - this.angle()) / AHEAD_SECONDS);
      return this.commandToAim(this.settingsFor(size, stop));
    });
  }

  /** Starts a move once the shaft is heard. `plan` gives the hub's command, if the hub makes the move. */
  private begin(mode: number, ending: Stop, plan: () => Command | void): Promise<MoveOutcome> {
    let move: Move;
    let fail: (error: unknown) => void;
    const outcome = new Promise<MoveOutcome>((settle, reject) => {
      move = { settle, ending };
      fail = reject;
    });
    const start = (): void => {
      if (this.move !== move) return;
      const command = plan();
      this.expect(this.aimSpeed);
      if (!command) return;
      command.lastsMs! += Math.min(this.stallMs, MAX_PATIENCE_MS);
      command.settle = (result) => this.takeOutcome(move, result);
      this.hub.order(this.port, command);
    };
    const abandon = (error: unknown): void => {
      if (this.move !== move) return;
      fail(error);
      this.enter(FREE, "stopped");
    };
    if (!this.watchTimer || !this.hub.isConnected() || this.hub.halted) {
      setTimeout(move!.settle, REFUSAL_MS, "stopped");
    } else {
      this.enter(mode, "replaced");
      this.move = move!;
      if (this.shaft.isHeard()) start();
      else this.ready().then(start, abandon);
    }
    return onCancel(outcome, () => {
      if (this.move === move) this.brake();
    });
  }

  private takeOutcome(move: Move, result: LegoOutcome): void {
    if (this.move !== move) return;
    const isThere = this.mode === TIMED || Math.abs(this.angle() - this.aim) <= this.tolerance;
    if (result === "done" || (result === "no-feedback" && isThere)) {
      // A timed move holds the angle that it has reached, wherever that is.
      const holds = move.ending === HOLD && this.mode === TO_TARGET;
      this.enter(holds ? HOLDING : FREE, "done", this.shaft.isExact() ? 0 : EXACT_ANGLE_MS);
      this.shaft.expect(0);
    } else if (result === "no-feedback") this.giveUp("timeout");
    else this.enter(FREE, result === "replaced" ? "replaced" : "stopped");
  }

  /** The hub would have a blocked motor push for ever. */
  private giveUp(outcome: MoveOutcome): void {
    this.enter(FREE, outcome);
    this.givePower(0);
  }

  private commandToAim(settings: LegoMoveOptions): Command {
    // The count is known, so the time that the move is allowed need not cover earlier commands.
    const travel = travelOf(this.port);
    travel.aimAt(this.shaft.countAt(this.angle()));
    travel.slack = 0;
    return targetMove(this.port, this.shaft.countAt(this.aim), settings);
  }

  private holdAim(): void {
    if (!this.stall.power) return this.givePower(0);
    const command = this.commandToAim({ speed: 100, maxPower: this.stall.power });
    command.settle = () => {};
    if (this.watchTimer) this.hub.order(this.port, command);
  }

  private steer(angle: number, speed: number, gain?: number): number | void {
    // A stop is still asked for, so that a port that is never announced is reported.
    if (!this.shaft.isHeard()) return this.stop();
    checkFinite(PART + "the target", angle + speed);
    if (this.mode !== FOLLOWING) {
      this.enter(FOLLOWING, "replaced");
      // A `Mechanism` drops whole turns when it learns of them, so a wide gap is first only reported.
      const gap = Math.abs(angle - this.shaft.angle());
      if (gap >= 180) return gap;
    }
    this.aim = angle;
    this.aimSpeed = gain ? 0 : speed;
    if (this.aimSpeed && !this.peakSpeed) this.expectPath();
    this.pursuit.plan(angle, speed);
    if (gain) this.giveSpring(gain * this.pursuit.error);
    else this.givePlace(this.pursuit.place, this.pursuit.pace);
    return this.pursuit.lag;
  }

  /** A path starts slowly. Its step is asked for later, so that all motors get their orders first. */
  private expectPath(): void {
    this.peakSpeed = USUAL_SPEED;
    setTimeout(() => {
      if (this.peakSpeed) this.shaft.expect(this.peakSpeed);
    }, 0);
  }

  private giveSpring(duty: number): void {
    this.givePower(Math.max(-this.stall.power, Math.min(duty, this.stall.power)));
  }

  /** Sends it to `angle` at `speed` deg/s, unless it has just been sent there. */
  private givePlace(angle: number, speed: number): void {
    const count = Math.round(this.shaft.countAt(angle));
    const power = this.stall.power;
    const percent = Math.min(Math.round((100 * speed) / this.topSpeed()), 100) || 1;
    if (count === this.lastOrder && power === this.lastPower && percent <= this.lastPercent) return;
    this.lastOrder = count;
    this.lastPower = power;
    this.lastPercent = percent;
    if (!power) this.givePower(0);
    else this.give([GO_TO_POSITION].concat(int32Bytes(count), [percent, power, END_HOLD, 0]), true);
  }

  /** Orders a speed in the hub's percent, unless it has only just been ordered. 0 holds. */
  private giveSpeed(level: number): void {
    const power = Math.min(this.dutyLimit, this.stall.power);
    const isSame = level === this.lastOrder && power === this.lastPower;
    if (isSame && now() - this.orderedAt < RENEW_MS) return;
    this.lastOrder = level;
    this.lastPower = power;
    this.orderedAt = now();
    if (!power) this.givePower(0);
    else if (!level) this.give([START_SPEED, 0, power, 0], true);
    else
      this.give([SPEED_FOR_TIME, ORDER_MS & 255, ORDER_MS >> 8, level, power, END_FLOAT, 0], true);
  }

  private givePower(duty: number): void {
    const level = this.sign * toPercent(PART + "the duty", duty);
    this.give([MODE_DATA, 0, level], level !== 0);
  }

  private give(command: number[], powers: boolean): void {
    if (!this.watchTimer) return;
    this.hub.order(this.port, { unsent: [quietOutput(this.port.wireId, command)], powers });
  }

  /** Fits the reports to a speed in deg/s. One that seems stuck may only be too slow for its step. */
  private expect(speed: number): void {
    const kept = this.peakSpeed * PEAK_LEFT;
    this.peakSpeed = speed && !this.stall.isSticking() ? Math.max(Math.abs(speed), kept) : 0;
    this.shaft.expect(this.peakSpeed);
  }

  private watch(): void {
    if (this.shaft.sample()) this.stall.rebase(this.shaft.angle());
    if (this.mode) this.supervise();
    // A path that stands still keeps its exact reports, while the motor closes in on it.
    const closesIn = this.mode === FOLLOWING && this.shaft.isExact();
    const speed = this.aimSpeed || (closesIn ? 0 : this.shaft.speed);
    if (speed || !this.shaft.isExact()) this.expect(speed);
  }

  private supervise(): void {
    if (!this.shaft.isHeard() || this.hub.halted) {
      // A move that waits for the first report goes on. Nothing else starts again by itself.
      if (!this.move || !this.hub.isConnected() || this.hub.halted) this.enter(FREE, "stopped");
    } else if (this.mode === FOLLOWING && now() - this.pursuit.calledAt > FOLLOW_TIMEOUT_MS)
      this.brake();
    else this.watchForStall();
  }

  private watchForStall(): void {
    const mode = this.mode;
    const angle = this.shaft.angle();
    const error = mode === FOLLOWING ? this.pursuit.error : this.aim - angle;
    const hasTarget = mode === FOLLOWING || mode >= TO_TARGET;
    const isPushing = hasTarget ? Math.abs(error) > STUCK_DEG : this.aimSpeed !== 0;
    const power = this.stall.power;
    const gaveUp = this.stall.update(WATCH_MS, angle, isPushing);
    if (mode === TO_STALL && this.stall.isStalled() && this.shaft.isExact())
      return this.giveUp("stalled");
    if (mode === TO_STALL && now() > this.deadline) return this.giveUp("timeout");
    if (gaveUp) {
      const problem = `the motor at port ${portName(this.port.wireId)} does not turn.`;
      report(
        this,
        "stall",
        `${PART}${problem} Check for a jam, and that its hub is on and in range.`,
      );
    }
    if (gaveUp && mode === TIMED && this.move!.ending === HOLD) {
      // A claw that has closed must not let go.
      this.enter(FREE, "stalled");
      this.giveSpeed(0);
    } else if (gaveUp && this.move) this.giveUp("stalled");
    else if (mode === RUNNING || mode === TO_STALL) this.giveSpeed(this.percentOf(this.aimSpeed));
    else if (mode === HOLDING && power !== this.stall.power) this.holdAim();
  }
}

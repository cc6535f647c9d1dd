import type { MoveOutcome } from "../../motion/joint.ts";
import type { Stop } from "../../motion/move.ts";
import { checkRange } from "../../support/checks.ts";
import type { Command } from "../command.ts";
import { targetMove, travelOf, type LegoMoveOptions } from "../moves.ts";
import type { Port } from "../port.ts";
import type { SmartHub } from "../smart-hub.ts";
import { PART, type LegoMotorOptions } from "./options.ts";
import { Orders } from "./orders.ts";
import { Pursuit } from "./pursuit.ts";
import { Shaft } from "./shaft.ts";
import { StallWatch } from "./stall-watch.ts";

/** A move that somebody is waiting for. */
export interface Move {
  /** @internal */
  settle(outcome: MoveOutcome): void;
  /** @internal */
  ending: Stop;
}

// The modes of a task. Those from TO_TARGET on have a target.
export const FREE = 0;
export const FOLLOWING = 1;
export const RUNNING = 2;
export const TO_STALL = 3;
export const TIMED = 4;
export const TO_TARGET = 5;
export const HOLDING = 6;

/** From this many degrees off its target, a motor that stands still is stuck. */
export const STUCK_DEG = 10;
/** Below this speed, in deg/s, the finest step for a turning motor may hide that it turns. */
const CREEPING_SPEED = 50;
/** What the speed that the reports are fitted to keeps of a peak, from one look to the next. */
const PEAK_LEFT = 0.8;

/** What a LEGO motor is doing at present, and the orders that keep it at that. */
export class Task {
  /** @internal */
  mode = FREE;
  /** @internal Where it should be, in degrees. */
  aim = 0;
  /** @internal How fast it should turn, in deg/s. */
  aimSpeed = 0;
  /** @internal The speed that its reports are fitted to. */
  peakSpeed = 0;
  /** @internal Until then it needs no watching, as it has just been seen to keep up with a path. */
  trustedUntil = 0;
  /** @internal How many orders in a row have found it on its path. */
  goodOrders = 0;
  /** @internal Where it had last been seen at the last order, in degrees. */
  steeredFrom = 0;
  /** @internal */
  dutyLimit = 100;
  /** @internal When a run to a stall gives up. */
  deadline = 0;
  /** @internal */
  move?: Move = undefined;
  /** @internal */
  readonly stallMs: number;
  /** @internal */
  readonly shaft: Shaft;
  /** @internal */
  readonly pursuit: Pursuit;
  /** @internal */
  readonly stall: StallWatch;
  /** @internal */
  readonly orders: Orders;

  constructor(
    /** @internal */
    readonly hub: SmartHub,
    /** @internal */
    readonly port: Port,
    options: LegoMotorOptions,
  ) {
    this.orders = new Orders(hub, port, options);
    this.stallMs = checkRange(PART + "stallMs", options.stallMs ?? 1000, 1, Infinity);
    this.stall = new StallWatch(this.stallMs);
    this.shaft = new Shaft(port, this.orders.sign);
    this.pursuit = new Pursuit(this.shaft);
  }

  /** @internal Ends any move with `outcome`, and starts on something else. */
  enter(mode: number, outcome: MoveOutcome, delayMs = 0): void {
    // From a timer, or two tasks that keep replacing each other's moves would starve the others.
    if (this.move) setTimeout(this.move.settle, delayMs, outcome);
    this.move = undefined;
    this.mode = mode;
    this.aimSpeed = 0;
    this.dutyLimit = 100;
    if (this.trustedUntil) this.distrust();
    this.goodOrders = 0;
    this.orders.forget();
    this.pursuit.end();
    this.stall.restart();
    travelOf(this.port).add(0, true);
  }

  /** @internal Ends any move, and coasts. The hub would have a blocked motor push for ever. */
  giveUp(outcome: MoveOutcome): void {
    this.enter(FREE, outcome);
    this.orders.givePower(0);
  }

  /** @internal */
  coast(): void {
    this.giveUp("stopped");
    this.expect(0);
  }

  /** @internal */
  brake(): void {
    this.enter(FREE, "stopped");
    this.orders.giveBrake();
    this.expect(0);
  }

  /** @internal Keeps the speed that it has been given. With none, the hub holds the shaft. */
  renewSpeed(): void {
    this.orders.giveSpeed(this.aimSpeed, Math.min(this.dutyLimit, this.stall.power));
  }

  /** @internal */
  commandToAim(settings: LegoMoveOptions): Command {
    // The count is known, so the time that the move is allowed need not cover earlier commands.
    const travel = travelOf(this.port);
    travel.aimAt(this.shaft.countAt(this.pursuit.angle()));
    travel.slack = 0;
    return targetMove(this.port, this.shaft.countAt(this.aim), settings);
  }

  /** @internal */
  holdAim(): void {
    if (!this.stall.power) return this.orders.givePower(0);
    const command = this.commandToAim({ speed: 100, maxPower: this.stall.power });
    command.settle = () => {};
    this.orders.give(command);
  }

  /** @internal Has it watched again. */
  distrust(): void {
    this.trustedUntil = 0;
    // It counts as turning until it has been silent for as long as its step would take.
    this.shaft.assume(Math.sign(this.shaft.speed) * this.peakSpeed);
  }

  /** @internal Fits the reports to a speed in deg/s. One that seems stuck may be too slow for its step. */
  expect(speed: number): void {
    const size = Math.abs(speed);
    // On a fast path it is more likely that an order is late, and exact reports would swamp this hub.
    const isFastPath = this.mode === FOLLOWING && size > CREEPING_SPEED;
    const seemsStuck = isFastPath ? this.stall.isStalled() : this.stall.isSticking();
    this.peakSpeed = size && !seemsStuck ? Math.max(size, this.peakSpeed * PEAK_LEFT) : 0;
    this.shaft.expect(this.peakSpeed);
  }
}

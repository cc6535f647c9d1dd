import { cancel, onCancel } from "../helpers/cancel.ts";
import { wait } from "../helpers/wait.ts";
import { refuse } from "../support/checks.ts";
import type { MoveOutcome } from "./joint.ts";

/** Which way round a motor counts as positive. */
export const Direction = { CLOCKWISE: 1, COUNTERCLOCKWISE: -1 } as const;
/** One of the values of {@link Direction}. */
export type Direction = 1 | -1;

/** What a motor does after a move: short itself, spin freely, or keep its angle. */
export const Stop = { BRAKE: 0, COAST: 1, HOLD: 2 } as const;
/** One of the values of {@link Stop}. */
export type Stop = 0 | 1 | 2;

// The library uses these, so that a program pays for the object only if it names it.
export const BRAKE = 0;
export const COAST = 1;
export const HOLD = 2;

/** The time between the steps of a regulated move, in ms. */
export const STEP_MS = 20;
/** Overdue timers fire back to back. A step that comes sooner than this is left out, in seconds. */
export const SHORTEST_SECONDS = STEP_MS / 2000;
/** How long a move may take to come to rest at its target, in seconds. */
export const SETTLE_SECONDS = 2;

/** For this long after its time is up, a move tries for the very step of its target, in seconds. */
const FINE_SECONDS = 0.2;
const AT_REST_SPEED = 60;
/** How far a plan may get ahead of a motor that cannot follow, in degrees. */
export const MAX_LEAD_DEG = 15;
/** A shaft that has been forced further than this from its plan goes on from where it is let go. */
export const FORCED_DEG = 45;
/** After a step that has taken this long, in seconds, the motor may be anywhere. */
export const LATE_SECONDS = 0.1;
/** After one that has taken this long, a move is planned again from where the motor is. */
export const REPLAN_SECONDS = 0.2;
/** Not within this many seconds of the last such step, as a plan that keeps starting never ends. */
export const CALM_SECONDS = 0.5;
/** For the time by which a tick is later than this, in seconds, a wheel may stray at this many deg/s. */
export const STRAY_SECONDS = 0.04;
export const STRAY_SPEED = 250;
/** Feedback that has failed for this long has a lasting fault. */
export const LASTING_FAULT_SECONDS = 0.2;

/** Settings of a move. */
export interface MoveOptions {
  /** What to do at the end. Default: `Stop.BRAKE` for a `Motor`, `Stop.HOLD` for a `DriveBase`. */
  stop?: Stop;
}

/** A move that somebody may be waiting for. */
export interface Move {
  /** @internal */
  settle(outcome: MoveOutcome): void;
  /** @internal */
  fail(error: unknown): void;
  /** @internal */
  ending: Stop;
}

/** What makes one move at a time. */
export interface Mover {
  /** @internal */
  move?: Move;
  brake(): void;
}

/** The `stop` option, checked. */
export function endingOf(part: string, options: MoveOptions, usual: Stop): Stop {
  const stop = options.stop ?? usual;
  if (stop === BRAKE || stop === COAST || stop === HOLD) return stop;
  return refuse(part + "stop", "Stop.BRAKE, Stop.COAST or Stop.HOLD", stop);
}

/** Whether a move whose time ran out `overdue` seconds ago is done. `miss` counts tolerances. */
export function hasArrived(miss: number, speed: number, overdue: number): boolean {
  return Math.abs(miss) <= (overdue < FINE_SECONDS ? 0.35 : 1) && Math.abs(speed) < AT_REST_SPEED;
}

/**
 * How much of `seconds` may pass for a plan at `speed` that is `lead` degrees further than its
 * motor. A plan waits for a motor that cannot follow, so that the motor does not race later.
 */
export function allowedSeconds(seconds: number, speed: number, lead: number, slack = 0): number {
  if (!speed) return seconds;
  const most = MAX_LEAD_DEG + slack;
  const allowed = ((speed > 0 ? most : -most) - lead) / speed;
  return allowed > 0 ? Math.min(allowed, seconds) : 0;
}

/** Gives `mover` a new move, which brakes it if cancelled. */
export function beginMove(mover: Mover, ending: Stop): Promise<MoveOutcome> {
  let move: Move;
  const promise = new Promise<MoveOutcome>((settle, fail) => {
    move = { settle, fail, ending };
    mover.move = move;
  });
  return onCancel(promise, () => mover.move === move && mover.brake());
}

/** Tells whoever waits for the move of `mover`, if it has one, how it ended. */
export function endMove(mover: Mover, outcome: MoveOutcome): void {
  // Two tasks that replace each other's moves would starve the timers if this came at once.
  if (mover.move) setTimeout(mover.move.settle, 0, outcome);
  mover.move = undefined;
}

/** Rejects the move of `mover` with `error`, and returns whether it had one. */
export function failMove(mover: Mover, error: unknown): boolean {
  const move = mover.move;
  if (move) setTimeout(move.fail, 0, error);
  mover.move = undefined;
  return !!move;
}

/** The promise of a move that a halted part will not make. A loop of them leaves the hub time. */
export function refusedMove(): Promise<MoveOutcome> {
  const pause = wait(STEP_MS);
  return onCancel(
    pause.then((): MoveOutcome => "stopped"),
    () => cancel(pause),
  );
}

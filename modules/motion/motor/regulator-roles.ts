// What a Regulator needs of its motor, and of whoever makes quick steps for it.
import type { MoveOutcome } from "../joint.ts";
import type { Mover } from "../move.ts";

/** What a regulator tells of its faults, and emits its events on. */
export interface RegulatorOwner extends Mover {
  readonly stallMs: number;
  stop(): void;
  /** @internal Somebody else has begun to call `step`. */
  endOwnLoop(outcome: MoveOutcome): void;
  /** @internal The calls of `step` have ended. */
  holdLastTarget(): void;
  /** @internal It has pushed for `stallMs` without moving. */
  giveUp(): void;
  /** @internal The feedback may have lost count. If it `isBlind`, the motor must not run on. */
  heedLostCount(isBlind: boolean): void;
  /** @internal Stops, and rejects the move with `error`. With no move to reject, it throws. */
  fail(error: unknown): void;
}

/** Makes quick steps in a regulator's place. */
export interface StandIn {
  /** @internal The pin's level for the friction and the load. NaN makes the next step a careful one. */
  quickLevel: number;
  /** @internal The angle still to go, at the last step, to where the shaft should be a lead time later. */
  lastAhead: number;
  /** @internal Brings the regulator's `aim` and `lastError` up to date. */
  reportSteps(): void;
}

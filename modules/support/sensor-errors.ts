import { robotError } from "./errors.ts";

/**
 * Why a sensor gave no reading.
 *
 * | code | meaning |
 * |---|---|
 * | `absent` | it has never answered |
 * | `unplugged` | it has answered before, and no longer does |
 * | `timeout` | it is there, but did not finish in time |
 * | `corrupt` | bytes came, but no valid reply |
 * | `truncated` | the reply stopped before its end |
 * | `refused` | it declined the command |
 * | `unsupported` | this model or link has no such command |
 * | `overflow` | a queue or a result is at its bound |
 * | `closed` | `close()` was called |
 */
export type SensorErrorCode =
  | "absent"
  | "unplugged"
  | "timeout"
  | "corrupt"
  | "truncated"
  | "refused"
  | "unsupported"
  | "overflow"
  | "closed";

/** What a sensor's promise rejects with, and what its `error` event carries. */
export interface SensorError extends Error {
  /** The cause, for a program to act on. */
  code: SensorErrorCode;
}

/** The event that every sensor with a polling mode has. */
export interface SensorEvents {
  /** Polling failed, and goes on. Not repeated until a reading succeeds or the code changes. */
  error: [error: SensorError];
}

/** The event of a sensor that is set up again when it has lost its settings. */
export interface ResetEvents {
  /** It has restarted, and is being given its settings again. Without a listener this is printed. */
  reset: [message: string];
}

/** An error whose message starts with the name of the part. */
export function sensorError(part: string, code: SensorErrorCode, message: string): SensorError {
  return robotError(code, part + ": " + message);
}

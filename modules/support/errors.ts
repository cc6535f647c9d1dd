/**
 * The kind of an error, for a program to act on.
 *
 * | code | meaning |
 * |---|---|
 * | `argument` | a value that was passed in cannot be used |
 * | `unsupported` | this board, model or link cannot do that |
 * | `busy` | a pin, bus or link is in use, or none is left |
 * | `absent` | the part has never answered, or is not connected |
 * | `unplugged` | it has answered before, and no longer does |
 * | `timeout` | it is there, but did not finish in time |
 * | `corrupt` | bytes came, but no valid reply |
 * | `truncated` | the reply stopped before its end |
 * | `refused` | it declined the command |
 * | `wiring` | it behaves as if it were wired wrongly |
 * | `overflow` | a queue or a result is at its bound |
 * | `closed` | `close()` was called |
 */
export type ErrorCode =
  | "argument"
  | "unsupported"
  | "busy"
  | "absent"
  | "unplugged"
  | "timeout"
  | "corrupt"
  | "truncated"
  | "refused"
  | "wiring"
  | "overflow"
  | "closed";

/** What the libraries throw, and what their promises reject with. */
export interface RobotError<Code extends ErrorCode = ErrorCode> extends Error {
  /** The cause, for a program to act on. */
  code: Code;
}

/** Makes an error. Its message names the part, the cause and what to check. */
export function robotError<Code extends ErrorCode>(code: Code, message: string): RobotError<Code> {
  // eslint-disable-next-line no-restricted-syntax -- this is where errors are made
  const error = new Error(message) as RobotError<Code>;
  error.code = code;
  return error;
}

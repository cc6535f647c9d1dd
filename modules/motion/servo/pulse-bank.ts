/**
 * Where some servos keep their pulses. A level is a pulse width in the output's own steps. Storing
 * levels and then sending them all at once is much cheaper than a call for each servo.
 */
export interface PulseBank {
  /** @internal */
  readonly levels: Uint16Array | Uint32Array;
  /** @internal */
  readonly levelsPerMicrosecond: number;
  /** @internal The level for no pulses. */
  readonly offLevel: number;
  /** @internal Sends the levels. */
  sendLevels(): void;
  /** @internal Sends them now, or at the latest when the present callback has ended. */
  sendSoon(): void;
}

/** Sends the levels of one bank, or of several. */
export interface LevelSender {
  /** @internal */
  sendLevels(): void;
}

/**
 * Where some servos keep their pulses. A level is a pulse width in the output's own steps. Storing
 * levels and then sending them all at once is much cheaper than a call for each servo.
 */
export interface PulseBank extends LevelSender {
  /** @internal */
  readonly levels: Uint16Array | Uint32Array;
  /** @internal */
  readonly levelsPerMicrosecond: number;
  /** @internal The level for no pulses. */
  readonly offLevel: number;
  /** @internal Stores one level, and sends it at the latest when the present callback has ended. */
  setLevel(index: number, level: number): void;
  /** @internal Since when its levels have failed to reach the servos, in seconds; 0 while they do. */
  readonly cutOffAt?: number;
}

/** Two senders as one, which spares a single bank the cost of a loop. */
export class BankPair implements LevelSender {
  constructor(
    private readonly first: LevelSender,
    private readonly second: LevelSender,
  ) {}

  /** @internal */
  sendLevels(): void {
    this.first.sendLevels();
    this.second.sendLevels();
  }
}

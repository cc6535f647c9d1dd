import type { Regulator } from "./motor/regulator.ts";

/** How a move ended. */
export type MoveOutcome =
  /** It arrived, or ran for its time. */
  | "done"
  /** Another move took over. */
  | "replaced"
  /** It was stopped, braked, held, closed or cancelled, or the link to its motor was lost. */
  | "stopped"
  /** It was blocked. */
  | "stalled"
  /** It did not come to rest at its target in time. */
  | "timeout"
  /** The feedback may have lost count, or a base has spun far off its path, so where it ended is unknown. */
  | "lost";

/** What a `Mechanism` moves: a motor, a servo, or anything of your own with these methods. */
export interface Joint {
  /**
   * Steers towards a moving target. It is called at every tick, and replaces any other command.
   * @param angle Where to be now, in degrees.
   * @param speed How fast the target moves, in deg/s.
   * @param gain If given, the duty in percent for each degree of error, in place of the joint's own
   * regulation.
   * @returns How many degrees it is from `angle` (never negative), if it can tell.
   */
  follow(angle: number, speed: number, gain?: number): number | void;
  /** Stops moving. */
  stop(): void;
  /** True spares the caller the work of finding `speed`. */
  readonly ignoresSpeed?: boolean;
}

/** The way to a controller's own regulator. */
export interface TargetPort {
  /** @internal Sends the next target, in degrees. */
  steer(angle: number): void;
}

/** A wheel that a controller regulates, as a `DriveBase` leads it while nothing is wrong. */
export interface RelayedWheel {
  /** @internal How early it needs a moving target, in seconds. */
  readonly leadSeconds: number;
  /**
   * @internal Whether it is near its last target, with `slackSeconds` at `speed` to spare. If so, it
   * gets ready for speeds of that sign.
   */
  keepsUp(speed: number, slackSeconds: number): boolean;
  /** @internal Takes its moving targets. */
  readonly port: TargetPort;
  /** @internal Sends the last target. Returns how many degrees it is from that, or NaN. */
  restAt(angle: number): number;
}

/** A joint that knows its angle, such as a `Motor`. It can also be a wheel of a `DriveBase`. */
export interface RegulatedMotor extends Joint {
  /** In degrees, counting whole turns. */
  angle(): number;
  /** Calls the present position `angle`; with none, its place within the turn, -180 to 180. */
  resetAngle(angle?: number): void;
  /** @internal Adds exactly this to every angle. Unlike `resetAngle`, it does not read a shaft that may be turning. */
  shiftAngle?(degrees: number): void;
  /** Moves to `target` at up to `speed` deg/s. */
  runTarget(speed: number, target: number): Promise<MoveOutcome>;
  /** Goes to `target` and stays there. */
  trackTarget(target: number): void;
  /** Stops quickly, then leaves the shaft free. */
  brake(): void;
  /** True if it cannot go round, so that angles a whole turn apart are different places. */
  readonly bounded?: boolean;
  /** How close to a target counts as there, in degrees. Default 2. */
  readonly tolerance?: number;
  /** How long it may push without moving, in ms. A `DriveBase` heeds this. Default 1000. */
  readonly stallMs?: number;
  /** @internal How often a `DriveBase` should call `follow`, in ms. Default 20. */
  readonly stepMs?: number;
  /** @internal For how many seconds its feedback may fail before a move gives up. Default 0.2. */
  readonly faultSeconds?: number;
  /** @internal Itself, if a controller regulates it and needs only its targets. */
  relayed?(): RelayedWheel;
  /** @internal How far behind a slow link alone can put it, in degrees. */
  readonly slackDeg?: number;
  /** @internal Its regulator, if a `DriveBase` may make the quick steps in its place. */
  quickRegulator?(): Regulator | undefined;
  /** @internal As `angle`, but while its feedback fails it gives the last that it has read. */
  bestAngle?(): number;
  /** @internal Whether its command is still to hold `target`. */
  holdsAt?(target: number): boolean;
  /** @internal Whether it still knows its place within the turn when it has lost count. */
  losesOnlyTurns?(): boolean;
  /** @internal Rises each time that its feedback may have lost count. */
  countLosses?(): number | undefined;
}

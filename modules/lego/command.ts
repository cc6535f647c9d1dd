import { onCancel } from "../helpers/cancel.ts";

/** How a command to a LEGO hub ended. */
export type LegoOutcome =
  /** A move has finished, or the hub has taken a command that has no end. */
  | "done"
  /** A newer command for the port took over. */
  | "replaced"
  /** It was cancelled, the hub gave it up, or the motors are off after an uncaught error. */
  | "stopped"
  /** The hub refused it. The `error` event says why. */
  | "error"
  /** The motor was unplugged. */
  | "detached"
  /** The link is down, or went down. */
  | "disconnected"
  /** The hub did not report the end in time: the report was lost, or the motor is blocked. */
  | "no-feedback";

/** A command that is waiting to leave, or whose end has not been reported. */
export interface Command {
  /** @internal What has yet to leave: any ramps or change of mode, then the command itself. */
  unsent: string[];
  /** @internal Whether it gives a motor power. */
  powers?: boolean;
  /** @internal The most time that a move may take. Without one, it is done once it has begun. */
  lastsMs?: number;
  /** @internal Whether the motor is left without power once this is done. */
  endsFree?: boolean;
  /** @internal Whether the motor is known to be at its aim once this is done. */
  arrives?: boolean;
  /** @internal Without this its message must ask for no feedback, which would be taken for the next one's. */
  settle?(outcome: LegoOutcome): void;
  /** @internal */
  refuse?(error: Error): void;
}

/** A refusal takes a moment, so that a loop that tries again leaves the hub time for other work. */
export const REFUSAL_MS = 25;

/**
 * Gives `command` a promise of how it ends. It rejects if the port is never announced.
 * @param stop What a cancel does besides ending the wait.
 */
export function outcomeOf(command: Command, stop?: () => void): Promise<LegoOutcome> {
  const outcome = new Promise<LegoOutcome>((settle, refuse) => {
    command.settle = settle;
    command.refuse = refuse;
  });
  return onCancel(outcome, () => {
    command.settle!("stopped");
    if (stop) stop();
  });
}

/** Ends a command from a timer, or a loop that awaits commands could starve all the others. */
export function settleIn(ms: number, command: Command, outcome: LegoOutcome): void {
  if (command.settle) setTimeout(command.settle, ms, outcome);
}

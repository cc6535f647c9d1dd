import type { Device, HubPort, Json, World, WorldPart } from "../../device.ts";

/** The hubs to compare. Each program must put its timeline on `globalThis` as `timeline`. */
export interface ClockErrorsOptions {
  /** The name of the hub that counts as right. */
  leader: string;
  /** The names of the hubs whose error is measured. */
  followers: string[];
  /** The time between readings, in ms. Default 250. */
  intervalMs?: number;
  /** Hears each error that is known, in ms. */
  onError?: (follower: string, errorMs: number) => void;
}

/** Time reads in whole ticks, so a slower timeline says too little about the clocks. */
const MIN_RATE = 500;
const READING = "global.timeline ? [timeline.time, timeline.paused ? 0 : timeline.rate] : null";

/** A timeline's ticks and rate, and the true time at which they held. */
interface Reading {
  ticks: number;
  rate: number;
  atMs: number;
}

/** A hub that is busy can only be read when it is done, so its reading is of a later moment. */
function read(hub: HubPort): Reading | undefined {
  const values = hub.evaluate(READING) as number[] | null | undefined;
  return values ? { ticks: values[0], rate: values[1], atMs: hub.clock.now } : undefined;
}

/** Null if they cannot be compared. */
function errorMs(leader?: Reading, follower?: Reading): number | null {
  if (!leader || !follower || Math.abs(leader.rate) < MIN_RATE) return null;
  // The rate has changed at some time between the two moments.
  if (follower.atMs !== leader.atMs && Math.abs(follower.rate - leader.rate) > 1) return null;
  return ((follower.ticks - leader.ticks) * 1000) / leader.rate - (follower.atMs - leader.atMs);
}

/** Reads the timelines of several hubs at the same true time, as no real instrument could. */
export class ClockErrorsModel implements Device {
  readonly kind = "clock-errors";
  /**
   * By follower: how far it is ahead of the leader, in ms. Null while one of the two is off or
   * nearly at rest.
   */
  readonly errorsMs: Record<string, number | null>;

  constructor(world: World, options: ClockErrorsOptions) {
    const leader = world.hub(options.leader);
    const followers = options.followers.map((name) => world.hub(name));
    this.errorsMs = Object.fromEntries(options.followers.map((name) => [name, null]));
    world.clock.every(options.intervalMs ?? 250, () => {
      const truth = read(leader);
      for (const follower of followers) {
        const reading = read(follower);
        const error = reading?.rate ? errorMs(truth, reading) : null;
        this.errorsMs[follower.name] = error;
        if (error !== null) options.onError?.(follower.name, error);
      }
    });
  }

  snapshot(): Record<string, Json> {
    return { errorsMs: { ...this.errorsMs } };
  }

  draw(): string {
    const show = (ms: number | null): string => (ms === null ? "unknown" : `${ms.toFixed(1)} ms`);
    return Object.entries(this.errorsMs)
      .map(([name, ms]) => `${name} ${show(ms)}`)
      .join(", ");
  }
}

/** Measures the followers of a shared timeline. List it in the robot's own `devices`. */
export function clockErrors(options: ClockErrorsOptions): WorldPart<ClockErrorsModel> {
  return (world) => new ClockErrorsModel(world, options);
}

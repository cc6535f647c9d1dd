// A leader and seven of the snake's segments on a bad radio, all compared at the same true time.
import { fileURLToPath } from "node:url";
import {
  clockErrors,
  neoPixelStrip,
  pca9685,
  simulate,
  type HubDefinition,
  type Part,
  type Simulation,
} from "../../tools/sim/index.ts";
import { percentile, type Figures } from "../benchmark.ts";
import { assertOk, program } from "../simulated.ts";

const FOLLOWERS = 7;
const RUN_MS = 150_000;
const SETTLE_MS = 10_000;
/** No multiple of a hub's ticks, so that it is read at every phase of its work. */
const SAMPLE_MS = 173;
const POWER_CUTS = 10;
const CHANNELS = [0, 1, 2, 3];
const SEGMENT = fileURLToPath(new URL("../../examples/snake/tail.ts", import.meta.url));

/** The longest time from the leader's loss of power until every servo is off, in ms. */
function measureStop(simulation: Simulation, countDriven: () => number): number {
  const leader = simulation.hub("leader");
  let longest = 0;
  for (let cut = 0; cut < POWER_CUTS; cut++) {
    simulation.run(1000 + 11 * cut);
    if (!simulation.runUntil(() => countDriven() === FOLLOWERS, 5000)) {
      throw new Error("A follower's servos did not start again.");
    }
    const cutAt = simulation.now;
    leader.powerOff();
    simulation.runUntil(() => !countDriven(), 60_000);
    longest = Math.max(longest, simulation.now - cutAt);
    leader.powerOn();
  }
  return longest;
}

/** The leader's clock is 100 ppm slow, and those of the followers from that to 100 ppm fast. */
export async function measureTimeline(): Promise<Figures> {
  const names = Array.from({ length: FOLLOWERS }, (_, index) => "follower" + index);
  const boards = names.map(() => pca9685({ servos: CHANNELS }));
  const leds = (): Part => neoPixelStrip({ pin: 2, count: 4 });
  const hubs: Record<string, HubDefinition> = {
    leader: {
      program: program("sync-leader"),
      clockPpm: -100,
      devices: { servos: pca9685({ servos: CHANNELS }), leds: leds() },
    },
    baseline: { program: program("sync-baseline") },
  };
  names.forEach((name, index) => {
    hubs[name] = {
      program: SEGMENT,
      clockPpm: -100 + (200 * (index + 1)) / FOLLOWERS,
      startMs: 37 * (index + 1),
      devices: { servos: boards[index], leds: leds() },
    };
  });
  const errors: number[] = [];
  const baselines: number[] = [];
  const clocks = clockErrors({
    leader: "leader",
    followers: [...names, "baseline"],
    intervalMs: SAMPLE_MS,
    onError: (name, ms) => (name === "baseline" ? baselines : errors).push(ms),
  });
  const simulation = await simulate({ version: 1, hubs, devices: { clocks } }, { loss: 0.3 });
  simulation.radio.scanDelayMs = 10;
  simulation.run(SETTLE_MS);
  errors.length = 0;
  baselines.length = 0;
  simulation.run(RUN_MS - SETTLE_MS);
  const figures = {
    "sync.errorP95Ms": percentile(errors.map(Math.abs), 95),
    "sync.biasMs": errors.reduce((sum, ms) => sum + ms) / errors.length,
    "sync.baselineP95Ms": percentile(baselines.map(Math.abs), 95),
    "sync.followerLoadPercent": Math.max(...names.map((name) => simulation.hub(name).loadPercent)),
  };
  const isDriven = (board: (typeof boards)[number]): boolean =>
    simulation.device(board).pulseMicros(0) > 0;
  const stopMaxMs = measureStop(simulation, () => boards.filter(isDriven).length);
  simulation.close();
  assertOk(simulation);
  return { ...figures, "sync.stopMaxMs": stopMaxMs };
}

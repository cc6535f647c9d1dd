// examples/rc-car. Times are simulated, on the Node engine; memory is on the 32-bit interpreter.
import { join } from "node:path";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { Random } from "../../tools/sim/core/random.ts";
import type { HBridgeModel, PotentiometerModel } from "../../tools/sim/index.ts";
import { buildRobot } from "../../tools/sim/simulate.ts";
import { Simulation, type SimulationOptions } from "../../tools/sim/simulation.ts";
import { findInterpreter32 } from "../../tools/support/interpreter.ts";
import { packageRoot } from "../../tools/support/package-root.ts";
import { leaveOut, percentile, type Figures } from "../benchmark.ts";

const STICK_MOVES = 500;
const FAILSAFE_RUNS = 30;
const CUTS = 100;
/** A remote that restarts takes a held stick for a fault, so its driver keeps working the stick. */
const STICK_TURN_MS = 250;
/** Longer than the 6 s for which a silent link lasts. */
const LINK_BREAKING_CUT_MS = 6200;
const RECOVERY_LIMIT_MS = 60_000;
const phases = ["scan", "connect", "discovery", "traffic"] as const;

interface Run {
  sim: Simulation;
  random: Random;
  stick: PotentiometerModel;
  motor: HBridgeModel;
}

const robot = await buildRobot(await loadRobot(join(packageRoot, "examples/rc-car")));

function withCar<Result>(
  seed: number,
  use: (run: Run) => Result,
  options: SimulationOptions = {},
): Result {
  const sim = new Simulation(robot, { seed, scenario: false, ...options });
  const model = (name: string): unknown => sim.devices.find((each) => each.name === name)!.model;
  try {
    const result = use({
      sim,
      random: new Random(seed),
      stick: model("throttleStick") as PotentiometerModel,
      motor: model("drive") as HBridgeModel,
    });
    if (!sim.ok) throw new Error(`Seed ${seed}: ${sim.faults.join("; ")}`);
    return result;
  } finally {
    sim.close();
  }
}

function timeUntil(sim: Simulation, condition: () => boolean): number {
  const startMs = sim.now;
  if (!sim.runUntil(condition, 5000)) throw new Error("The car did not respond in 5 s.");
  return sim.now - startMs;
}

function reachFullThrottle({ sim, stick, motor }: Run): void {
  timeUntil(sim, () => sim.radio.phase("transmitter") === "traffic");
  stick.set(1);
  timeUntil(sim, () => motor.duty > 99);
}

function latencies(run: Run): number[] {
  const { sim, random, stick, motor } = run;
  reachFullThrottle(run);
  return Array.from({ length: STICK_MOVES }, (_, move) => {
    sim.run(random.between(20, 300));
    const before = motor.duty;
    stick.set(move % 2 ? 1 : 0.7);
    return timeUntil(sim, () => motor.duty !== before);
  });
}

function failsafeMs(run: Run, silence: (sim: Simulation) => void): number {
  reachFullThrottle(run);
  run.sim.run(run.random.between(0, 500));
  silence(run.sim);
  return timeUntil(run.sim, () => run.motor.duty === 0);
}

/**
 * Cuts the range at a random moment of `phase`, for 0.1 to 40 s.
 * @returns The time from the cut's end until the car obeys, or Infinity; and the remote's restarts.
 */
function recovery(run: Run, phase: (typeof phases)[number], phaseMs: number): [number, number] {
  const { sim, random, stick, motor } = run;
  timeUntil(sim, () => sim.radio.phase("transmitter") === phase);
  sim.run(random.next() * phaseMs);
  if (sim.radio.phase("transmitter") !== phase) throw new Error(`The cut missed ${phase}.`);
  sim.radio.cut("car");
  sim.run(100 * 400 ** random.next());
  sim.radio.restore();
  const restoredMs = sim.now;
  let turn = 0;
  stick.set(0);
  sim.every(STICK_TURN_MS, () => stick.set(++turn % 2 ? 0.5 : 0));
  const obeys = sim.runUntil(() => motor.duty < -99, RECOVERY_LIMIT_MS);
  return [obeys ? sim.now - restoredMs : Infinity, sim.hub("transmitter").starts - 1];
}

/** How many more blocks either hub holds after the last of many reconnections than after the first. */
function growth(run: Run): number {
  const { sim, motor } = run;
  const reconnect = (): void => {
    sim.radio.cut("car");
    sim.run(LINK_BREAKING_CUT_MS);
    if (sim.radio.phase("transmitter") !== "scan") throw new Error("The link outlasted the cut.");
    sim.radio.restore();
    timeUntil(sim, () => motor.duty > 99);
  };
  // A packet under way holds blocks for a moment, so the least of several readings counts.
  const floors = (): number[] => {
    const readings = Array.from({ length: 30 }, () => {
      sim.run(17);
      return sim.hubs.map((hub) => hub.blocksUsed()!);
    });
    return sim.hubs.map((_, index) => Math.min(...readings.map((each) => each[index])));
  };
  reachFullThrottle(run);
  reconnect();
  const before = floors();
  for (let cut = 1; cut < CUTS; cut++) reconnect();
  if (sim.hubs.some((hub) => hub.starts > 1)) throw new Error("A restart would hide a leak.");
  return Math.max(0, ...floors().map((blocks, index) => blocks - before[index]));
}

/** The load of each hub, in percent, while both sticks keep moving. */
function loadsInUse({ sim, stick }: Run): number[] {
  const steering = sim.devices.find((each) => each.name === "steeringStick")!;
  sim.run(1000);
  sim.every(5, () => {
    stick.set(0.7 + 0.2 * Math.sin(sim.now / 150));
    (steering.model as PotentiometerModel).set(0.7 + 0.2 * Math.cos(sim.now / 150));
  });
  sim.run(4000);
  return sim.hubs.map((hub) => hub.loadPercent);
}

/** What 100 strangers' packets a second add to the load of a remote that searches, in percent. */
function strangersLoad(): number {
  const [quiet, crowded] = [0, 100].map((strangers) =>
    withCar(1, ({ sim }) => {
      const remote = sim.hub("transmitter");
      sim.radio.cut("car");
      sim.radio.strangers = strangers;
      sim.run(1000);
      const before = remote.instructions;
      sim.run(10_000);
      return { instructions: remote.instructions - before, load: remote.loadPercent };
    }),
  );
  // The busiest second would mostly measure how the random packets bunch.
  return quiet.load * (crowded.instructions / quiet.instructions - 1);
}

function phaseLength({ sim }: Run, phase: (typeof phases)[number]): number {
  const inPhase = (): boolean => sim.radio.phase("transmitter") === phase;
  timeUntil(sim, inPhase);
  return phase === "traffic" ? 1000 : timeUntil(sim, () => !inPhase());
}

export async function measure(): Promise<Figures> {
  const silences = [
    (sim: Simulation): void => sim.hub("transmitter").powerOff(),
    (sim: Simulation): void => sim.radio.cut("transmitter"),
    (sim: Simulation): void => {
      sim.radio.dropLink("transmitter");
      sim.radio.cut("transmitter");
    },
  ];
  const stops = [];
  for (let seed = 0; seed < FAILSAFE_RUNS * silences.length; seed++) {
    stops.push(withCar(seed, (run) => failsafeMs(run, silences[seed % silences.length])));
  }

  const recoveries = [];
  let restarts = 0;
  for (let seed = 0; seed < CUTS; seed++) {
    const phase = phases[seed % phases.length];
    // A run repeats exactly, so a first one tells how long the phase will last.
    const phaseMs = withCar(seed, (run) => phaseLength(run, phase));
    const [recoveryMs, restarted] = withCar(seed, (run) => recovery(run, phase, phaseMs));
    recoveries.push(recoveryMs);
    restarts += restarted;
  }

  const [carLoad, remoteLoad] = withCar(1, loadsInUse);
  const figures: Figures = {
    "rc.latencyP95Ms": percentile(withCar(1, latencies), 95),
    "rc.failsafeMaxMs": Math.max(...stops),
    "rc.recovered": recoveries.filter(Number.isFinite).length,
    "rc.recoveryP95Ms": percentile(recoveries, 95),
    "rc.restarts": restarts,
    "rc.movingCarLoadPercent": carLoad,
    "rc.movingRemoteLoadPercent": remoteLoad,
    "rc.strangersLoadPercent": strangersLoad(),
  };
  if (findInterpreter32()) figures["rc.growthBlocks"] = withCar(1, growth, { measureMemory: true });
  else leaveOut("rc.growthBlocks", "ESPRUINO_BIN_32 is not set");
  return figures;
}

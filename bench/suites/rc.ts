// examples/rc-car on the Node engine. Every figure is in simulated time.
import { join } from "node:path";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { Random } from "../../tools/sim/core/random.ts";
import type { HBridgeModel, PotentiometerModel } from "../../tools/sim/index.ts";
import { buildRobot } from "../../tools/sim/simulate.ts";
import { Simulation } from "../../tools/sim/simulation.ts";
import { packageRoot } from "../../tools/support/package-root.ts";
import { percentile, type Figures } from "../benchmark.ts";

const STICK_MOVES = 500;
const FAILSAFE_RUNS = 30;
const CUTS = 100;
/** Longer than the 31 s that it takes to notice a connection that never comes. */
const RECOVERY_LIMIT_MS = 60_000;
const phases = ["scan", "connect", "discovery", "traffic"] as const;

interface Run {
  sim: Simulation;
  random: Random;
  stick: PotentiometerModel;
  motor: HBridgeModel;
}

const robot = await buildRobot(await loadRobot(join(packageRoot, "examples/rc-car")));

function withCar<Result>(seed: number, use: (run: Run) => Result): Result {
  const sim = new Simulation(robot, { seed, scenario: false });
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

/** Cuts the range at a random moment of `phase`, for 0.1 to 40 s. The car must then obey again. */
function recovery(run: Run, phase: (typeof phases)[number], phaseMs: number): [boolean, number] {
  const { sim, random, stick, motor } = run;
  timeUntil(sim, () => sim.radio.phase("transmitter") === phase);
  sim.run(random.next() * phaseMs);
  if (sim.radio.phase("transmitter") !== phase) throw new Error(`The cut missed ${phase}.`);
  sim.radio.cut("car");
  sim.run(100 * 400 ** random.next());
  sim.radio.restore();
  stick.set(0);
  const recovered = sim.runUntil(() => motor.duty < -99, RECOVERY_LIMIT_MS);
  return [recovered, sim.hub("transmitter").starts - 1];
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

  let [recovered, restarts] = [0, 0];
  for (let seed = 0; seed < CUTS; seed++) {
    const phase = phases[seed % phases.length];
    // A run repeats exactly, so a first one tells how long the phase will last.
    const phaseMs = withCar(seed, (run) => phaseLength(run, phase));
    const [obeys, restarted] = withCar(seed, (run) => recovery(run, phase, phaseMs));
    recovered += Number(obeys);
    restarts += restarted;
  }

  return {
    "rc.latencyP95Ms": percentile(withCar(1, latencies), 95),
    "rc.failsafeMaxMs": Math.max(...stops),
    "rc.recovered": recovered,
    "rc.restarts": restarts,
  };
}

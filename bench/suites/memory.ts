// The memory of every hub of every example, run from Storage with a board's 14-byte blocks and with
// the peaks inside callbacks, and whether the snake's grows.
import { Simulation, type SimulationOptions } from "../../tools/sim/simulation.ts";
import { findInterpreter, findInterpreter32 } from "../../tools/support/interpreter.ts";
import { leaveOut, type Figures } from "../benchmark.ts";
import { buildExample, exampleNames } from "../examples.ts";
import { assertOk } from "../simulated.ts";

/** Thirty rounds of the snake's show. */
const GROWTH_MS = 600_000;
/** Long enough for each part of the snake to have done everything once. */
const WARM_UP_MS = 60_000;
/** A hub is at its very lowest so seldom that one run of the scenario can miss it. */
const FLOOR_RUNS = 6;
/** Not in step with any usual timer, so that the samples fall at all its phases. */
const SAMPLE_MS = 97;

/** The least that each hub holds between callbacks, over some runs of the scenario. */
function measureFloors(simulation: Simulation): number[] {
  const floors = simulation.hubs.map(() => Infinity);
  const endMs = simulation.now + 1000 * FLOOR_RUNS * simulation.seconds;
  while (simulation.now < endMs && !simulation.ended) {
    simulation.run(SAMPLE_MS);
    simulation.hubs.forEach((hub, index) => {
      if (hub.chip.running) floors[index] = Math.min(floors[index], hub.blocksUsed()!);
    });
  }
  assertOk(simulation);
  return floors;
}

function runScenario(simulation: Simulation): Simulation {
  simulation.run(1000 * simulation.seconds);
  assertOk(simulation);
  return simulation;
}

async function withExample<Result>(
  name: string,
  options: SimulationOptions,
  use: (simulation: Simulation) => Result,
): Promise<Result> {
  const simulation = new Simulation(await buildExample(name), options);
  try {
    return use(simulation);
  } finally {
    simulation.close();
  }
}

/** The most by which any hub's floor has risen after ten minutes of the snake's repeating scenario. */
function measureGrowth(simulation: Simulation): number {
  simulation.run(WARM_UP_MS);
  const before = measureFloors(simulation);
  simulation.run(WARM_UP_MS + GROWTH_MS - simulation.now);
  const after = measureFloors(simulation);
  const restarted = simulation.hubs.find((hub) => hub.starts > 1);
  if (restarted) throw new Error(`${restarted.name} restarted, which would hide a leak.`);
  return Math.max(0, ...after.map((floor, index) => floor - before[index]));
}

async function measureExamples(): Promise<Figures> {
  const figures: Figures = {};
  for (const example of exampleNames) {
    const { hubs } = await withExample(example, { measureMemory: true }, runScenario);
    for (const hub of hubs) figures[`memory.${example}.${hub.name}Blocks`] = hub.peakBlocks!;
  }
  return { "memory.maxBlocks": Math.max(...Object.values(figures)), ...figures };
}

export async function measure(): Promise<Figures> {
  const figures: Figures = {};
  if (findInterpreter32()) Object.assign(figures, await measureExamples());
  else leaveOut("memory.maxBlocks and each hub's figure", "ESPRUINO_BIN_32 is not set");
  if (findInterpreter() || findInterpreter32()) {
    // A leak shows in blocks of any size, and the 32-bit build is much the slower. It also shows
    // on a free processor, which needs no second engine to count.
    const options = { engine: "espruino", measureMemory: !findInterpreter(), cpu: "free" } as const;
    figures["memory.snakeGrowthBlocks"] = await withExample("snake", options, measureGrowth);
  } else leaveOut("memory.snakeGrowthBlocks", "there is no Espruino interpreter");
  return figures;
}

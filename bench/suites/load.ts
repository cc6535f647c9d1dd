// How busy every hub of every example is at the typical speed of its chip, how long it takes to
// start, and what a room full of other people's Bluetooth devices adds. Also whether each example
// still does its job on a slow processor.
import type { Hub } from "../../tools/sim/hub.ts";
import { Simulation, type BuiltRobot } from "../../tools/sim/simulation.ts";
import type { Figures } from "../benchmark.ts";
import { buildExample, exampleNames } from "../examples.ts";
import { assertOk } from "../simulated.ts";
import { slowJobs } from "../slow-jobs.ts";

const STRANGERS_PER_SECOND = 100;
const SEEDS = [1, 2, 3];

function runScenario(robot: BuiltRobot, seed: number, strangers: number): Hub[] {
  const simulation = new Simulation(robot, { seed });
  try {
    simulation.radio.strangers = strangers;
    simulation.run(1000 * simulation.seconds);
    assertOk(simulation);
    return simulation.hubs;
  } finally {
    simulation.close();
  }
}

/** The figures of an example's job at `slow`. Each that is over its limit is named on standard error. */
function runSlowly(example: string, robot: BuiltRobot): { figures: Figures; missed: number } {
  const simulation = new Simulation(robot, { cpu: "slow" });
  try {
    const results = Object.entries(slowJobs[example]?.(simulation) ?? {});
    simulation.run(Math.max(1000 * simulation.seconds - simulation.now, 0));
    assertOk(simulation);
    const missed = results.filter(([, [value, most]]) => !(value <= most));
    for (const [name, [value, most]] of missed) {
      console.error(`At slow, ${name} of ${example} is ${value}, which is over ${most}.`);
    }
    const figures = results.map(([name, [value]]) => [`load.${example}.slow${name}`, value]);
    return { figures: Object.fromEntries(figures), missed: missed.length };
  } finally {
    simulation.close();
  }
}

export async function measure(): Promise<Figures> {
  const worst: Figures = {};
  const ofHubs: Figures = {};
  let slowMisses = 0;
  const keep = (figures: Figures, name: string, value: number): void => {
    figures[name] = Math.max(figures[name] ?? 0, value);
  };
  for (const example of exampleNames) {
    const robot = await buildExample(example);
    for (const seed of SEEDS) {
      const crowded = runScenario(robot, seed, STRANGERS_PER_SECOND);
      runScenario(robot, seed, 0).forEach((hub, index) => {
        const figures = {
          Percent: hub.loadPercent,
          StartupMs: hub.startupMs,
          CallbackMs: hub.longestCallbackMs,
          StrangersPercent: crowded[index].loadPercent - hub.loadPercent,
        };
        for (const [name, value] of Object.entries(figures)) {
          keep(worst, `load.max${name}`, value);
          keep(ofHubs, `load.${example}.${hub.name}${name}`, value);
        }
      });
    }
    const { figures, missed } = runSlowly(example, robot);
    Object.assign(ofHubs, figures);
    slowMisses += missed;
  }
  return { ...worst, "load.slowMisses": slowMisses, ...ofHubs };
}

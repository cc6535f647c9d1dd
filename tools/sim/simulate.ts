import { buildHubs } from "../compiler/build.ts";
import { UserError } from "../support/user-error.ts";
import { loadRobot, resolveRobot, type Robot } from "./config/robot.ts";
import type { RobotDefinition } from "./robot.ts";
import { Storms, type StormReport } from "./storm/storm.ts";
import { Simulation, type BuiltRobot, type SimulationOptions } from "./simulation.ts";

/** Builds the programs of a robot. */
export async function buildRobot(robot: Robot): Promise<BuiltRobot> {
  const bundles = await buildHubs(robot.hubs);
  return { ...robot, hubs: robot.hubs.map((hub, index) => ({ ...hub, bundle: bundles[index] })) };
}

async function build(robot: string | RobotDefinition): Promise<BuiltRobot> {
  return buildRobot(
    typeof robot === "string" ? await loadRobot(robot) : resolveRobot(robot, process.cwd()),
  );
}

/**
 * Builds a robot and sets up its simulation, at time 0. Close it afterwards.
 * @param robot A folder with a `robot.config.ts`, one program, or a definition, whose programs are
 * found from the working folder.
 */
export async function simulate(
  robot: string | RobotDefinition,
  options?: SimulationOptions,
): Promise<Simulation> {
  return new Simulation(await build(robot), options);
}

/** How a robot is put through storms. */
export interface StormOptions extends SimulationOptions {
  /** How many, each with the next seed. Default 1. */
  storms?: number;
}

/**
 * Builds a robot and runs it through storms of hiccups, link cuts and restarts.
 * @param robot As for {@link simulate}.
 */
export async function storm(
  robot: string | RobotDefinition,
  { storms: count = 1, seed = 1, ...options }: StormOptions = {},
): Promise<StormReport[]> {
  if (!Number.isInteger(count) || count < 1) {
    throw new UserError(`storms must be a whole number from 1, not ${count}.`);
  }
  const storms = new Storms(await build(robot), options);
  return Array.from({ length: count }, (_, index) => storms.run(seed + index));
}

import { buildHubs } from "../compiler/build.ts";
import { loadRobot, resolveRobot, type Robot } from "./config/robot.ts";
import type { RobotDefinition } from "./robot.ts";
import { Simulation, type BuiltRobot, type SimulationOptions } from "./simulation.ts";

/** Builds the programs of a robot. */
export async function buildRobot(robot: Robot): Promise<BuiltRobot> {
  const bundles = await buildHubs(robot.hubs);
  return { ...robot, hubs: robot.hubs.map((hub, index) => ({ ...hub, bundle: bundles[index] })) };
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
  const loaded =
    typeof robot === "string" ? await loadRobot(robot) : resolveRobot(robot, process.cwd());
  return new Simulation(await buildRobot(loaded), options);
}

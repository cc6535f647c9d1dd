import { buildHubs } from "../compiler/build.ts";
import { UserError } from "../support/user-error.ts";
import type { Bundle } from "../compiler/bundle.ts";
import { requiredIn, standAloneName } from "../compiler/imports/hub-modules.ts";
import { hubLibraries } from "../support/manifest.ts";
import { loadRobot, resolveRobot, type Robot } from "./config/robot.ts";
import type { RobotDefinition } from "./robot.ts";
import type { ServedRobot, ServeOptions } from "./serve/serve.ts";
import { Storms, type StormReport } from "./storm/storm.ts";
import { Simulation, type BuiltRobot, type SimulationOptions } from "./simulation.ts";

/** The files that `robot-tools modules` would have put in Storage for a plain program. */
async function standAloneModules({ code, board }: Bundle): Promise<Record<string, string>> {
  const required = requiredIn(code);
  const libraries = hubLibraries.filter((library) => required.includes(standAloneName(library)));
  if (!libraries.length) return {};
  const { buildModules } = await import("../standalone/index.ts");
  return buildModules(libraries, board);
}

/** Builds the programs of a robot. */
export async function buildRobot(robot: Robot): Promise<BuiltRobot> {
  const bundles = await buildHubs(robot.hubs);
  const hubs: BuiltRobot["hubs"] = [];
  for (const [index, bundle] of bundles.entries()) {
    const hub = robot.hubs[index];
    hubs.push({ ...hub, bundle, files: { ...(await standAloneModules(bundle)), ...hub.files } });
  }
  return { ...robot, hubs };
}

/** How a robot is built and simulated. */
export interface RobotOptions extends SimulationOptions {
  /** Wires up the parts that a single program makes, as the command `sim` does. Default false. */
  findParts?: boolean;
}

async function build(given: string | RobotDefinition, findParts = false): Promise<BuiltRobot> {
  if (typeof given !== "string") return buildRobot(resolveRobot(given, process.cwd()));
  const robot = await loadRobot(given);
  const built = await buildRobot(robot);
  if (!findParts || robot.configFiles.length) return built;
  return (await import("./config/found-parts/index.ts")).withFoundParts(robot, built);
}

/**
 * Builds a robot and sets up its simulation, at time 0. Close it afterwards.
 * @param robot A folder with a `robot.config.ts`, one program, or a definition, whose programs are
 * found from the working folder.
 */
export async function simulate(
  robot: string | RobotDefinition,
  options?: RobotOptions,
): Promise<Simulation> {
  return new Simulation(await build(robot, options?.findParts), options);
}

/**
 * Builds a robot and lets it run by itself, with each hub's console on a port of this computer.
 * Its scenario does not play unless `scenario` is true. Close it afterwards.
 * @param robot As for {@link simulate}.
 */
export async function serve(
  robot: string | RobotDefinition,
  options: RobotOptions & ServeOptions = {},
): Promise<ServedRobot> {
  const simulation = await simulate(robot, { scenario: false, ...options, served: true });
  const { ServedRobot } = await import("./serve/serve.ts");
  return ServedRobot.open(simulation, options);
}

/** How a robot is put through storms. */
export interface StormOptions extends RobotOptions {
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
  const storms = new Storms(await build(robot, options.findParts), options);
  return Array.from({ length: count }, (_, index) => storms.run(seed + index));
}

import { readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { HubProgram } from "../../compiler/bundle.ts";
import type { HubSettings, RobotDefinition } from "../robot.ts";
import { defaultBoard, type BoardName } from "../../support/boards.ts";
import { UserError } from "../../support/user-error.ts";
import { loadConfig } from "./config-loader.ts";
import { checkDefinition } from "./schema.ts";
import { shownPath } from "../../support/shown-path.ts";

/** The file that makes a folder a robot. */
export const CONFIG_FILE = "robot.config.ts";

/** A robot whose definition has been checked and whose programs exist. */
export interface Robot extends Omit<RobotDefinition, "hubs"> {
  /** Absolute. */
  folder: string;
  hubs: (HubProgram & HubSettings)[];
  /** The config and the files that it imports. Load the robot again when one changes. */
  configFiles: string[];
}

const isFile = (path: string): boolean => !!statSync(path, { throwIfNoEntry: false })?.isFile();

/** Whether `path` is named as a robot's config is: `robot.config.ts`, or another `NAME.config.ts`. */
export const isConfig = (path: string): boolean => /\.config\.ts$/i.test(path);

const isProgram = (path: string): boolean => /\.[jt]s$/i.test(path);

/** Checks a definition, and finds its programs from `folder`. `origin` names it in messages. */
export function resolveRobot(value: unknown, folder: string, origin = "The robot"): Robot {
  const definition = checkDefinition(value, origin);
  const hubs = Object.entries(definition.hubs).map(([name, hub]) => {
    const program = resolve(folder, hub.program);
    const problem = !isFile(program)
      ? "does not exist"
      : !isProgram(program) && "is not a .ts or .js file";
    if (problem)
      throw new UserError(`${origin}: hubs.${name}.program: ${shownPath(program)} ${problem}.`);
    return { ...hub, name, program, folder, board: hub.board ?? defaultBoard };
  });
  return { ...definition, folder, hubs, configFiles: [] };
}

/** The config of the robot in `folder`, in whatever letter case it was saved. */
export function configIn(folder: string): string {
  const exact = join(folder, CONFIG_FILE);
  if (isFile(exact)) return exact;
  const name = readdirSync(folder).find((each) => each.toLowerCase() === CONFIG_FILE);
  return name ? join(folder, name) : exact;
}

function load(target: string): Robot {
  const path = resolve(target);
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found)
    throw new UserError(`${target} does not exist. Name a robot's folder, or a .ts or .js file.`);
  if (found.isFile() && !isConfig(path)) {
    if (!isProgram(path))
      throw new UserError(`${target} is not a robot's folder, nor a .ts or .js file.`);
    const hub = { name: basename(path, extname(path)), program: path, board: defaultBoard };
    return { version: 1, folder: dirname(path), hubs: [hub], configFiles: [] };
  }
  const config = found.isFile() ? path : configIn(path);
  if (!isFile(config)) {
    throw new UserError(
      `${shownPath(path)} has no ${CONFIG_FILE}. Name a robot's folder, or a .ts or .js file.`,
    );
  }
  const { value, files } = loadConfig(config);
  return { ...resolveRobot(value, dirname(config), shownPath(config)), configFiles: files };
}

/**
 * Reads a robot from a folder with a config, or from one program, which is then its only hub.
 * @param options.board Replaces the board of every hub.
 * @param options.optimise Whether the whole-program passes are to run for every hub.
 */
export async function loadRobot(
  target: string,
  options: { board?: BoardName; optimise?: boolean } = {},
): Promise<Robot> {
  const robot = load(target);
  return {
    ...robot,
    hubs: robot.hubs.map((hub) => ({
      ...hub,
      board: options.board ?? hub.board,
      ...(options.optimise === false && { optimise: false }),
    })),
  };
}

import type { BoardName } from "../support/boards.ts";
import type { CpuSpeed } from "./cost/speed.ts";
import type { Part, WorldPart } from "./device.ts";
import type { Breakage, Unit } from "./firmware/registers/register-map.ts";
import type { Simulation } from "./simulation.ts";

/** How a hub is simulated. */
export interface HubSettings {
  /** What is wired to it, by name. */
  devices?: Record<string, Part>;
  /** How much faster than true time its clock runs, in parts per million. Default: -40 to 40, by seed. */
  clockPpm?: number;
  /** When it gets power, in ms. Default 0. */
  startMs?: number;
  /**
   * Whether the boot after each power-on takes its time, as that after a reboot always does.
   * Default false: the program starts as the power comes.
   */
  coldStart?: boolean;
  /** Units of an ESP32 that do not work, as for `Hub.breakUnit`. */
  brokenUnits?: Partial<Record<Unit, Breakage>>;
  /** What its clock shows when it first starts, in ms. Default 0. */
  uptimeMs?: number;
  /** How fast its processor is. Default `typical`. A number is in µs for 1000 instructions. */
  cpu?: CpuSpeed;
  /** Its memory, in 14-byte blocks: more with PSRAM. Default: the board's. */
  blocks?: number;
  /** The room in its Storage, in bytes. Default: the board's. */
  storageBytes?: number;
  /** Files that its Storage starts with, one byte in each character. */
  files?: Record<string, string>;
}

/** One hub of a robot. */
export interface HubDefinition extends HubSettings {
  /** Its `.ts` or `.js` file, from the config's folder. */
  program: string;
  /** Default `ESP32`. */
  board?: BoardName;
}

/** What a `robot.config.ts` exports. */
export interface RobotDefinition {
  /** The version of this format. */
  version: 1;
  /** The hubs by name. A name becomes the name of the hub's bundle. */
  hubs: Record<string, HubDefinition>;
  /** Devices that are wired to no hub, or to several. */
  devices?: Record<string, WorldPart>;
  /** How long `robot-tools sim` runs, in seconds. Default 10. */
  seconds?: number;
  /** Called before the programs start, to plan what happens to the robot with `simulation.at`. */
  scenario?(simulation: Simulation): void;
}

/** Gives a `robot.config.ts` its types. The definition is checked when it is loaded. */
export function defineRobot(robot: RobotDefinition): RobotDefinition {
  return robot;
}

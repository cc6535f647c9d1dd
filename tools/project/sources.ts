import { resolve } from "node:path";
import type { HubProgram } from "../compiler/bundle.ts";
import { namedFiles } from "../compiler/typescript/named-files.ts";
import { createProgram, ownFiles } from "../compiler/typescript/program.ts";
import type { Robot } from "../sim/config/robot.ts";
import { withSlashes } from "../support/paths.ts";
import { UserError } from "../support/user-error.ts";

/** The user's files that the program of `hub` is made of, and those that it misses. */
export function sourcesOf({ program }: HubProgram): string[] {
  try {
    const files = ownFiles(createProgram([withSlashes(program)]));
    return [
      ...new Set([...namedFiles(program), ...files.map(({ fileName }) => resolve(fileName))]),
    ];
  } catch (error) {
    // A file that cannot be read is the build's to report.
    if (error instanceof UserError) return namedFiles(program);
    throw error;
  }
}

/** Every file of the user's that goes into `robot`. */
export function filesOf(robot: Robot): string[] {
  return [...robot.configFiles, ...robot.hubs.flatMap(sourcesOf)];
}

import { lstatSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { shownPath } from "../support/shown-path.ts";
import { UserError } from "../support/user-error.ts";
import { blankFiles } from "./blank.ts";
import { findDependency } from "./dependency.ts";
import { exampleFiles, exampleFolder, ownRobotName } from "./examples.ts";
import { firstTest, recordStory } from "./first-test.ts";
import { projectFiles } from "./project-files.ts";

const TEST_FILE = "test/robot.test.ts";
const IF_THERE = { throwIfNoEntry: false };

/** What keeps a new file from being made at `path`: an entry there, or a file for a folder above. */
function obstacle(path: string, asFolder = false): string | undefined {
  const above = dirname(path) === path ? undefined : obstacle(dirname(path), true);
  if (above || !lstatSync(path, IF_THERE)) return above;
  return asFolder && statSync(path, IF_THERE)?.isDirectory() ? undefined : path;
}

/**
 * Makes a robot from `example`, or a blank one, in `target`, which may exist. If any of its files is
 * there already, nothing is written.
 * @returns The paths of the new files, from `target`.
 */
export async function createRobot(target: string, example?: string): Promise<string[]> {
  const folder = resolve(target);
  const dependency = findDependency();
  const robotName = ownRobotName(basename(folder));
  const files = {
    ...(example ? exampleFiles(example, robotName) : blankFiles(robotName)),
    ...projectFiles(basename(folder), dependency.spec),
    ...dependency.files,
  };
  const paths = [...new Set([...Object.keys(files), TEST_FILE])].sort();
  const taken = new Set(paths.flatMap((path) => obstacle(join(folder, path)) ?? []));
  if (taken.size) {
    throw new UserError(
      `Nothing was written, because that would replace ${[...taken].map(shownPath).join(", ")}. ` +
        "Name a new folder.",
    );
  }
  files[TEST_FILE] ??= firstTest(example ? await recordStory(exampleFolder(example)) : []);
  for (const path of paths) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), files[path], { flag: "wx" });
  }
  return paths;
}

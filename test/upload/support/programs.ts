import { join } from "node:path";
import { loadRobot } from "../../../tools/sim/config/robot.ts";
import { buildPrograms } from "../../../tools/upload/upload-robot.ts";
import { writeFolder } from "../../support/build.ts";
import { capture } from "../../support/cli.ts";
import { beforeTogether } from "../../support/together.ts";

/**
 * Writes `files` into a new folder, and gives its path. The `targets` in it are built and measured
 * before the tests that run together, whose commands then find them in the cache.
 * @param options.force For uploads with `--force`, which do not measure. A program that throws
 * needs that, as it would be measured again at each upload.
 */
export function builtFolder(
  files: Record<string, string>,
  { targets = Object.keys(files), force = false } = {},
): string {
  const folder = writeFolder(files);
  beforeTogether(async () => {
    for (const target of targets) {
      const robot = await loadRobot(join(folder, target));
      for (const hub of robot.hubs) await capture(() => buildPrograms(robot, [hub], { force }));
    }
  });
  return folder;
}

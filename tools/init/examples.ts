import { randomInt } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageName, packageRoot } from "../support/package-root.ts";

const examplesFolder = join(packageRoot, "examples");
/** What working in an example's folder leaves there. */
const LEFTOVER = /^(\..*|build|node_modules|espruino\.flash)$/;
const NAME_FILE = "name.ts";
/** No vowels, so that no word comes up, and nothing that looks like another character. */
const UNMISTAKABLE = "23456789bcdfghjkmnpqrstvwxz";

/** The folder of the example `name`. */
export const exampleFolder = (name: string): string => join(examplesFolder, name);

/** The examples that a robot can start from. */
export const exampleNames = readdirSync(examplesFolder).filter((name) =>
  existsSync(join(exampleFolder(name), "robot.config.ts")),
);

function pathsIn(folder: string, prefix = ""): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true })
    .filter(({ name }) => !LEFTOVER.test(name))
    .flatMap((entry) =>
      entry.isDirectory() ? pathsIn(folder, `${prefix}${entry.name}/`) : prefix + entry.name,
    );
}

/**
 * A name to advertise that no classmate's robot is likely to have: the start of the folder's name
 * and four random characters, 8 bytes at most.
 */
export function ownRobotName(folderName: string): string {
  const stem =
    folderName
      .toLowerCase()
      .replace(/[^a-z0-9]/g, "")
      .slice(0, 3) || "bot";
  const tag = Array.from({ length: 4 }, () => UNMISTAKABLE[randomInt(UNMISTAKABLE.length)]);
  return `${stem}-${tag.join("")}`;
}

/**
 * The files of an example by path, with its links leading into the installed package.
 * @param robotName Takes the place of the name in `name.ts`, which examples with a radio have.
 */
export function exampleFiles(
  name: string,
  robotName?: string,
): Record<string, string | Uint8Array> {
  const folder = exampleFolder(name);
  const relink = (text: string): string =>
    text
      .replaceAll("](../../", `](node_modules/${packageName}/`)
      .replaceAll("](../", `](node_modules/${packageName}/examples/`);
  return Object.fromEntries(
    pathsIn(folder).map((path) => {
      const content = readFileSync(join(folder, path));
      if (path === "README.md") return [path, relink(content.toString())];
      if (path !== NAME_FILE || !robotName) return [path, content];
      return [path, content.toString().replace(/(ROBOT_NAME = )"[^"]*"/, `$1"${robotName}"`)];
    }),
  );
}

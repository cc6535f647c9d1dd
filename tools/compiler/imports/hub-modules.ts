// Where Espruino's own modules are, such as the driver that `require("MPU6050")` gives.
import { posix } from "node:path";
import { hubLibraries } from "../../support/manifest.ts";

/** The folder of a robot that holds them, as in a project of the Web IDE. */
export const MODULES_FOLDER = "modules";

const IN_FIRMWARE =
  "Flash NetworkJS Storage TelnetServer Wifi crypto dgram fs heatshrink http neopixel net tensorflow timer tls".split(
    " ",
  );

/** What `require` and Storage call the stand-alone module of `library`. */
export const standAloneName = (library: string): string => "robot-" + library;

const STAND_ALONE = ["core", ...hubLibraries].map(standAloneName);

/** Whether a hub is expected to have the module `name` without a bundle's help. */
export function isOnHub(name: string): boolean {
  return IN_FIRMWARE.includes(name) || STAND_ALONE.includes(name);
}

/** Whether a module, and so a file, can have this name. */
export function isModuleName(name: string): boolean {
  return /^\w[\w.+-]{0,99}$/.test(name);
}

/** The files that may hold the module `name` for the robot in `folder`. The first one counts. */
export function modulePaths(folder: string, name: string): string[] {
  if (!isModuleName(name)) return [];
  const files = name.endsWith(".js") ? [name] : [name + ".js", name + ".min.js"];
  return files.map((file) => posix.join(folder, MODULES_FOLDER, file));
}

/** The names that minified or bundled `code` requires. */
export function requiredIn(code: string): string[] {
  const calls = code.matchAll(/(?<![.\w$])require\((["'`])([^"'`\n]+)\1\)/g);
  return [...new Set([...calls].map((call) => call[2]))];
}

/** What to say about a module that is neither in the firmware nor in the robot's folder. */
export function describeMissingModule(name: string): string {
  const remedy = isModuleName(name)
    ? `For one of Espruino's modules, run "robot-tools add ${name}".`
    : `Save the file in ${MODULES_FOLDER}/, and require it by its name alone.`;
  return `"${name}" is not in ${MODULES_FOLDER}/, so the hub must have it in its Storage. ${remedy}`;
}

import type { Command } from "commander";

/** Where the Web IDE gets its modules. */
const MODULES_URL = "https://www.espruino.com/modules";

async function runAdd(names: string[], { to, from }: { to: string; from: string }): Promise<void> {
  const { addModules } = await import("../project/add-modules.ts");
  for (const line of await addModules(names, to, from)) console.log(line);
}

/** Adds `add` to the command line. */
export function addAddCommand(program: Command): void {
  program
    .command("add")
    .description("download Espruino modules, such as MPU6050, into the robot's modules folder")
    .argument("<names...>", "the names that require takes")
    .option("--to <dir>", "the robot's folder", ".")
    .option("--from <url>", "the web folder that has the modules", MODULES_URL)
    .action(runAdd);
}

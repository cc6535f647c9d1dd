import type { Command } from "commander";
import { realDesk } from "../upload/choose.ts";
import type { UploadOptions } from "../upload/upload-robot.ts";
import { boardOption, optimiseOption } from "./choices.ts";
import { portOption } from "./port-options.ts";

/** Adds `upload` to the command line. */
export function addUploadCommand(program: Command): void {
  program
    .command("upload")
    .description("build, store on the board, verify and start")
    .argument("[target]", "a robot's folder, or one .ts or .js file", ".")
    .option("--hub <name>", "only this hub")
    .addOption(portOption())
    .addOption(boardOption("the board of every hub"))
    .option("--ram", "run until the next restart, and leave Storage alone")
    .addOption(optimiseOption())
    .action(async (target: string, options: UploadOptions) => {
      const { uploadRobot } = await import("../upload/upload-robot.ts");
      await uploadRobot(target, options, realDesk);
    });
}

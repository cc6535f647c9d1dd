import type { Command } from "commander";
import { exampleNames } from "../init/examples.ts";
import { withProgress } from "../support/progress.ts";
import { choiceOption } from "./choices.ts";

async function runInit(folder: string, { example }: { example: string }): Promise<void> {
  const { createRobot } = await import("../init/index.ts");
  const paths = await withProgress("Trying the example", () => createRobot(folder, example));
  console.log(`Made a robot from the ${example} example in ${folder}:
${paths.map((path) => "  " + path).join("\n")}

In that folder:
  npm install              gets the tools, and the types for your editor
  npx robot-tools sim      runs the robot in the simulator
  npm test                 runs its test
  npx robot-tools upload   puts it on a board, wired as in README.md`);
}

/** Adds `init` to the command line. */
export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("make a new robot from an example, with editor types and a test")
    .argument("<dir>", "its folder; no file there is ever replaced")
    .addOption(
      choiceOption("--example <name>", "the example to copy", exampleNames).default("rc-car"),
    )
    .action(runInit);
}

import { Option, type Command } from "commander";
import { exampleNames } from "../init/examples.ts";
import { withProgress } from "../support/progress.ts";
import { choiceOption } from "./choices.ts";

interface InitOptions {
  example: string;
  blank?: boolean;
}

async function runInit(folder: string, options: InitOptions): Promise<void> {
  const example = options.blank ? undefined : options.example;
  const { createRobot } = await import("../init/index.ts");
  const paths = await withProgress("Making the robot", () => createRobot(folder, example));
  const what = example ? `a robot from the ${example} example` : "a blank robot";
  console.log(`Made ${what} in ${folder}:
${paths.map((path) => "  " + path).join("\n")}

In that folder:
  npm install              gets the tools, and the types for your editor
  npx robot-tools sim      runs the robot in the simulator
  npm test                 runs its test
  npx robot-tools wiring   draws how to wire it
  npx robot-tools upload   puts it on a board`);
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
    .addOption(new Option("--blank", "start from an empty program instead").conflicts("example"))
    .action(runInit);
}

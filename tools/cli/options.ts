import { InvalidArgumentError, type Command } from "commander";
import { cpuNames } from "../sim/cost/speed.ts";
import { engineNames } from "../sim/engines/engine.ts";
import { readNumber } from "../support/words.ts";
import { choiceOption } from "./choices.ts";

/** Reads an option's value as a number, and refuses one that is not what is `expected`. */
export function numberParser(
  isValid: (value: number) => boolean,
  expected: string,
): (text: string) => number {
  return (text) => {
    const value = readNumber(text);
    if (isValid(value)) return value;
    throw new InvalidArgumentError(`Expected ${expected}.`);
  };
}

/** Adds a command that simulates a target, with `--seed`, `--engine`, `--cpu` and `--loss`. */
export function simulatingCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .argument("[target]", "a robot's folder, or one .ts or .js file", ".")
    .option(
      "--seed <n>",
      "fixes everything random",
      numberParser(Number.isSafeInteger, "a whole number"),
      1,
    )
    .addOption(
      choiceOption("--engine <name>", "what runs the programs", engineNames).default("node"),
    )
    .addOption(choiceOption("--cpu <speed>", "how fast the hubs are (default: typical)", cpuNames))
    .option(
      "--loss <p>",
      "the share of radio packets that are lost",
      numberParser((value) => value >= 0 && value <= 1, "a number from 0 to 1"),
      0,
    );
}

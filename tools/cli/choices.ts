// Options that take a name, in any of the ways that people write it.
import { InvalidArgumentError, Option } from "commander";
import { boardNames } from "../support/boards.ts";
import { findBoard, findName } from "../support/words.ts";

/** Reads a value as one of `names`, or refuses it. */
export function choiceParser(
  names: readonly string[],
  find = (typed: string): string | undefined => findName(typed, names),
): (typed: string) => string {
  return (typed) => {
    const found = find(typed);
    if (found) return found;
    throw new InvalidArgumentError(`Allowed choices are ${names.join(", ")}.`);
  };
}

/** An option whose value is one of `names`. */
export function choiceOption(flags: string, description: string, names: readonly string[]): Option {
  return new Option(flags, description).choices(names).argParser(choiceParser(names));
}

/** `--board`. */
export function boardOption(description: string): Option {
  return choiceOption("--board <board>", description, boardNames).argParser(
    choiceParser(boardNames, findBoard),
  );
}

/** `--no-optimise`, for a command that builds. */
export function optimiseOption(): Option {
  return new Option("--no-optimise", "leave out the whole-program passes, to rule them out");
}

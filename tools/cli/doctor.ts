import { InvalidArgumentError, Option, type Command } from "commander";
import { UsageError } from "../support/user-error.ts";
import { realDesk } from "../upload/choose.ts";
import type { DoctorOptions } from "../upload/doctor.ts";
import { boardOption } from "./choices.ts";
import { portOption } from "./port-options.ts";

function pinOption(name: string): Option {
  const description = `the ${name.toUpperCase()} pin of the bus to scan (default: the board's usual one)`;
  return new Option(`--${name} <pin>`, description).conflicts("i2c").argParser((text) => {
    if (/^D?\d{1,2}$/i.test(text)) return Number(text.replace(/D/i, ""));
    throw new InvalidArgumentError("Give a pin's number, such as 21.");
  });
}

/** Adds `doctor` to the command line. */
export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check a connected board, and print a report; its program restarts")
    .addOption(portOption())
    .addOption(boardOption("the board that is expected"))
    .addOption(pinOption("scl"))
    .addOption(pinOption("sda"))
    .option("--no-i2c", "leave the pins alone")
    .action(async (options: DoctorOptions) => {
      if ((options.scl === undefined) !== (options.sda === undefined)) {
        throw new UsageError("Give both --scl and --sda, or neither.");
      }
      const { runDoctor } = await import("../upload/doctor.ts");
      await runDoctor(options, realDesk);
    });
}

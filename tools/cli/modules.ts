import { join } from "node:path";
import { Argument, type Command } from "commander";
import { defaultBoard, type BoardName } from "../support/boards.ts";
import { hubLibraries } from "../support/manifest.ts";
import { withProgress } from "../support/progress.ts";
import { boardOption, choiceParser } from "./choices.ts";

async function runModules(
  named: string[],
  { board, out = join("build", "modules", board) }: { board: BoardName; out?: string },
): Promise<void> {
  const { buildModules, writeModules } = await import("../standalone/index.ts");
  const libraries = hubLibraries.filter((library) => !named.length || named.includes(library));
  const files = writeModules(
    await withProgress("Making modules", () => buildModules(libraries, board)),
    board,
    out,
  );
  console.log(`Modules for ${board} in ${out}, in bytes:`);
  for (const { file, bytes } of files) console.log(`${String(bytes).padStart(8)} ${file}`);
  console.log(`\nOpen ${files.at(-1)!.file} in the Web IDE, and send it to RAM once.`);
}

/** Adds `modules` to the command line. */
export function addModulesCommand(program: Command): void {
  program
    .command("modules")
    .description("build the libraries as Espruino modules, for plain JavaScript in the Web IDE")
    .addArgument(
      new Argument("[libraries...]", "default: all of them")
        .choices(hubLibraries)
        .argParser((typed, earlier: string[] = []) => [
          ...earlier,
          choiceParser(hubLibraries)(typed),
        ]),
    )
    .option("--out <dir>", "where the files go (default: build/modules/BOARD)")
    .addOption(boardOption("the board that is to run them").default(defaultBoard))
    .action(runModules);
}

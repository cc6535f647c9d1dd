// Globals that programs for other Espruino boards use, such as `Nucleo` and `Serial4`.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import ts from "../typescript/api.cts";
import type { FileContext } from "../file-context.ts";
import { isWritten, wrapped } from "./syntax.ts";

const EVERY_BOARD = createRequire(import.meta.url).resolve("@types/espruino/index.d.ts");
const GLOBAL = /(?<=^declare (?:var|function|namespace) )\w+/gm;
const MODULES = /^(?:Flash|fs|http|neopixel|net|tls|TelnetServer)$/;

let onAnyBoard: Set<string> | undefined;

/** Refuses the global `name` if `@types/espruino` has it, but neither a hub nor the program does. */
export function checkForeignGlobal(context: FileContext, node: ts.Node, name: string): void {
  onAnyBoard ??= new Set(readFileSync(EVERY_BOARD, "utf8").match(GLOBAL));
  if (!onAnyBoard.has(name) || isWritten(node)) return;
  if (context.checker.resolveName(name, node, ts.SymbolFlags.Value, false)) return;
  // A program may ask whether something exists.
  if (ts.isTypeOfExpression(wrapped(node).parent)) return;
  context.error(
    node,
    MODULES.test(name)
      ? `${name} is a module: write require("${name}").`
      : `${name} is not among the globals of the supported boards. Use one that the editor offers, ` +
          `or globalThis.${name} if your firmware has it.`,
  );
}

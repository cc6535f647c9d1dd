import { t } from "../babel.ts";
import { LOAD } from "../markers.ts";
import { block, declare, id, pure } from "./build.ts";
import type { Lowering } from "./context.ts";

/** Makes a CommonJS file into a module that exports the function which runs it. */
export function wrapCommonJs(program: t.Program, lowering: Lowering): void {
  const body = t.functionExpression(null, [id("module"), id("exports")], block(...program.body));
  const loader = declare(id(LOAD), pure(lowering.call("commonJs", body)));
  Object.assign(program, {
    sourceType: "module",
    directives: [],
    interpreter: null,
    body: [t.exportNamedDeclaration(loader)],
  });
}

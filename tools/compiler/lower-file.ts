import remapping from "@jridgewell/remapping";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { UserError } from "../support/user-error.ts";
import { Refusal } from "./lower/context.ts";
import { lowerModule, type ModuleText } from "./lower/index.ts";
import { describeProblem } from "./problems.ts";

/** Code, and the parts of its source map that do not depend on where its one source lies. */
export interface MappedCode {
  code: string;
  mappings: string;
  names: string[];
}

/** Lowers what TypeScript emitted for the file at `path`. The result maps back to that file. */
export function lowerFile(path: string, module: ModuleText & MappedCode): MappedCode {
  const { mappings, names } = module;
  const emittedMap = { version: 3 as const, sources: ["source"], mappings, names };
  try {
    const lowered = lowerModule(module);
    const map = remapping([lowered.map, emittedMap], () => null);
    return { code: lowered.code, mappings: map.mappings as string, names: map.names };
  } catch (error) {
    const start: { line: number; column: number } | undefined =
      error instanceof Refusal ? error.node.loc?.start : Reflect.get(error as object, "loc");
    if (!start && !(error instanceof Refusal)) throw error;
    const found = start && originalPositionFor(new TraceMap(emittedMap), start);
    const place = { file: path, line: found?.line ?? 1, column: (found?.column ?? 0) + 1 };
    const message = (error as Error).message.replace(/ \(\d+:\d+\)$/, "");
    throw new UserError(describeProblem(place, message));
  }
}

import remapping from "@jridgewell/remapping";
import { print, t, type Mapped } from "../babel.ts";
import type { Linked } from "../link/index.ts";
import { optimise } from "../optimise/index.ts";
import { canNormalise, normalise } from "../optimise/normalise.ts";
import { toPlainProgram } from "../optimise/output/index.ts";
import { arrangeProgram } from "./program.ts";
import { mendQuirks } from "./quirks.ts";
import { minifyWithTerser } from "./terser/index.ts";
import { mendTokens } from "./tokens.ts";
import { variableNames } from "./variable-names.ts";

type Segments = number[][];

function printLines(lines: t.Statement[][]): Mapped {
  const printed = lines.map((line) =>
    print(t.file(t.program(line)), { compact: true, comments: false }),
  );
  const mappings = printed.map(({ map }) => (map as { mappings: Segments[] }).mappings[0] ?? []);
  const map = {
    version: 3,
    names: [],
    sources: ["input"],
    mappings: mappings.map((line) => line.map((segment) => segment.slice(0, 4))),
  };
  return { code: printed.map(({ code }) => code).join("\n"), map: map as unknown as Mapped["map"] };
}

function shrink({ file, code, passes, surroundings }: Linked): ReturnType<typeof minifyWithTerser> {
  if (!passes || !canNormalise(file.program)) return minifyWithTerser(file);
  const program = normalise(file.program);
  optimise(program, surroundings, passes);
  return { program: toPlainProgram(program, variableNames(code)), maps: [] };
}

/** Optimises or minifies a bundle, then mends the valid code that Espruino would run wrongly. */
export function finishBundle(linked: Linked): Mapped {
  const { program, maps } = shrink(linked);
  mendQuirks(program);
  mendTokens(program);
  const { code, map } = printLines(arrangeProgram(program));
  return {
    code,
    map: maps.length ? (remapping([map, ...maps], () => null) as Mapped["map"]) : map,
  };
}

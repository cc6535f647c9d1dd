// Small modules that stand between two kinds of module. Rollup's CommonJS plugin does this job with
// helpers that need symbols, `Reflect` and property flags, none of which Espruino has.
import type { SourceDescription } from "rollup";
import { LOAD } from "../markers.ts";

const ALL = "__all__";

const FACADES = {
  /** `import` of a CommonJS file. */
  importCommonJs: (quoted: string) => `import { ${LOAD} } from ${quoted};
    export var ${ALL} = ${LOAD}();
    export default ${ALL} && ${ALL}.__esModule && "default" in ${ALL} ? ${ALL}.default : ${ALL};`,
  /** `import` of a module that the hub's own `require` gives. */
  importHubModule: (quoted: string) =>
    `export var ${ALL} = require(${quoted}); export default ${ALL};`,
  requireJson: (quoted: string) => `import data from ${quoted};
    export function ${LOAD}() { return data; }`,
  requireModule: (quoted: string) => `import * as all from ${quoted};
    export function ${LOAD}() { return all; }`,
};

/** Rollup's mark for a module that is no file. */
const VIRTUAL = "\0";

/** The id of the facade of this `kind` for `target`. */
export function facadeId(kind: keyof typeof FACADES, target: string): string {
  return `${VIRTUAL}${kind}:${target}`;
}

export function isFacade(id: string): boolean {
  return id.startsWith(VIRTUAL);
}

/** The module whose id is from {@link facadeId}. */
export function loadFacade(id: string): SourceDescription {
  const colon = id.indexOf(":");
  const kind = id.slice(VIRTUAL.length, colon) as keyof typeof FACADES;
  return {
    code: FACADES[kind](JSON.stringify(id.slice(colon + 1))),
    map: { mappings: "" },
    syntheticNamedExports: kind.startsWith("import") && ALL,
  };
}

// The text of the modules. Their ES5 runs as it is written here, with no compiler in between.
import { standAloneName } from "../compiler/imports/hub-modules.ts";
import { boardNames, type BoardName } from "../support/boards.ts";
import { manifest } from "../support/manifest.ts";
import { packageName } from "../support/package-root.ts";
import { PREFIX, type Export } from "./definitions.ts";
import type { Part } from "./parts.ts";

/** The module with the loader, and the parts that several libraries need. */
export const CORE = standAloneName("core");

/** What the modules of one build have in common. */
export interface ModuleSet {
  board: BoardName;
  /** Differs between builds whose modules cannot work together. */
  stamp: string;
  parts: Part[];
  exports: Export[];
  /** The exports that no program was seen to use. */
  leftOut: Pick<Export, "library" | "name">[];
}

function heading(name: string, { board }: ModuleSet): string {
  return `/* ${name} for ${board}, from ${packageName} ${manifest.version}. MIT licence. */`;
}

/** A function that runs those parts of `library` that are due. Until then they take no memory. */
function partsFunction({ parts }: ModuleSet, library?: string): string {
  const blocks = parts.flatMap((part, index) =>
    part.library === library ? `if(${PREFIX}(${index})){${part.code}}` : [],
  );
  return ["function parts(){", ...blocks, "}"].join("\n");
}

/** The text of {@link CORE}. */
export function coreText(set: ModuleSet): string {
  const otherBoards = boardNames.filter((board) => board !== set.board);
  // Run as a module, the parts share one small scope. A call would add another to each function.
  return `${heading(CORE, set)}
${partsFunction(set)}
// 0: not asked for. 1: due. 2: loaded.
var state = new Uint8Array(${set.parts.length});
global.${PREFIX} = function (part) {
  return state[part] === 1 && (state[part] = 2);
};
exports.run = function (name, stamp, ownParts, lists) {
  var board = process.env.BOARD;
  if (stamp !== "${set.stamp}")
    throw new Error(name + " and ${CORE} are from different builds. Install all modules again.");
  if (${JSON.stringify(otherBoards)}.indexOf(board) >= 0)
    throw new Error(name + " is for ${set.board}. Build the modules with --board " + board + ".");
  for (var list = 0; list < 2; list++) {
    var due = false;
    for (var part of lists[list]) if (state[part] < 2) due = state[part] = 1;
    if (due) {
      Modules.addCached("${CORE}-parts", list ? ownParts : parts);
      Modules.removeCached("${CORE}-parts");
    }
  }
};
`;
}

/** The parts that `wanted` needs of the core, and of its own library. */
function listsText({ parts }: ModuleSet, wanted: Export): string {
  const lists = [undefined, wanted.library].map((owner) =>
    parts.flatMap((part, index) =>
      part.library === owner && part.users.includes(wanted) ? index : [],
    ),
  );
  return JSON.stringify(lists);
}

/** A number as it is, and anything else as a getter that loads it and then gives way to it. */
function exportText(set: ModuleSet, wanted: Export): string {
  const { name, value } = wanted;
  if (!value.startsWith(PREFIX)) return `${name}:${value}`;
  return `get ${name}(){return take("${name}","${value}",${listsText(set, wanted)})}`;
}

/** The same for a global. */
function onDemandText(set: ModuleSet, wanted: Export): string {
  const { library, value } = wanted;
  return `if (!global.${value}) Object.defineProperty(global, "${value}", { configurable: true, get: function () {
  delete global.${value};
  require("${CORE}").run("${standAloneName(library)}", "${set.stamp}", parts, ${listsText(set, wanted)});
  return global.${value};
} });
`;
}

/** The text of the module of `library`. */
export function libraryText(set: ModuleSet, library: string): string {
  const name = standAloneName(library);
  const exports = set.exports.filter((each) => each.library === library);
  const leftOut = set.leftOut.filter((each) => each.library === library);
  const members = [
    ...exports.filter((each) => !each.isOnDemand).map((each) => exportText(set, each)),
    ...leftOut.map((each) => `get ${each.name}(){lack("${each.name}")}`),
  ];
  const onDemand = exports.filter((each) => each.isOnDemand).map((each) => onDemandText(set, each));
  const lack = `function lack(name) {
  throw new Error(name + " is not in this copy of ${name}. Run robot-tools modules again, for this program.");
}
`;
  // The Web IDE may put a library before the core, so that is required only when it is used.
  return `${heading(name, set)}
${partsFunction(set, library)}
function take(name, variable, lists) {
  require("${CORE}").run("${name}", "${set.stamp}", parts, lists);
  delete module.exports[name];
  return (module.exports[name] = global[variable]);
}
${onDemand.join("")}${leftOut.length ? lack : ""}module.exports = {
${members.join(",\n")}
};
`;
}

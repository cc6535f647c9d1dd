// Takes the bundle of all libraries apart into its top-level definitions.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import MagicString from "magic-string";
import { parse, t, traverse } from "../compiler/babel.ts";
import type { Bundle } from "../compiler/bundle.ts";
import { shortName } from "../compiler/short-names.ts";
import { withSlashes } from "../support/paths.ts";
import { OFFER } from "./libraries.ts";

/** Starts the globals that the modules share, which keeps them apart from a program's own. */
export const PREFIX = "$$";

/** A top-level statement. The statements that share a `name` are loaded together. */
export interface Definition {
  /** The global that it sets up, or a label if it only has an effect. */
  name: string;
  code: string;
  /** The names that it cannot work without. */
  needs: string[];
}

/** One export of a library. */
export interface Export {
  library: string;
  name: string;
  /** The global that holds it, or the text of a number. */
  value: string;
  /** Set for a class that is no export, but is loaded like one when its global is first read. */
  isOnDemand?: boolean;
}

/**
 * The files of large classes that only two exports together need, with their libraries. Every servo
 * can make a `ServoPlayer`, but only a `Mechanism` asks it to.
 */
const ON_DEMAND = { "/motion/servo/servo-player.ts": "motion" };

const globalName = (index: number): string => PREFIX + shortName(index);

function rootOf(node: t.Node): t.Node {
  return t.isMemberExpression(node) ? rootOf(node.object) : node;
}

/** The functions and the single expressions that a top-level statement is made of. */
function stepsOf(node: t.Node): t.Node[] {
  if (t.isExpressionStatement(node)) return stepsOf(node.expression);
  if (t.isSequenceExpression(node)) return node.expressions.flatMap(stepsOf);
  return t.isVariableDeclaration(node) ? node.declarations : [node];
}

/** Rewrites the top-level names in `text`. Gives the new name of each identifier that has one. */
function renameGlobals(file: t.File, text: MagicString): Map<t.Node, string> {
  const renamed = new Map<t.Node, string>();
  const names = new Map<string, string>();
  traverse(file, {
    Identifier({ node, parent, key, scope }) {
      const isFunctionName = t.isFunctionDeclaration(parent) && key === "id";
      if (key !== "left" && key !== "id" && !t.isReferenced(node, parent)) return;
      const binding = (isFunctionName ? scope.parent! : scope).getBinding(node.name);
      if (!binding?.scope.path.isProgram()) return;
      if (!names.has(node.name)) names.set(node.name, globalName(names.size));
      const name = names.get(node.name)!;
      renamed.set(node, name);
      if (isFunctionName) text.update(parent.start!, node.end!, name + "=function");
      else if (t.isVariableDeclarator(parent) && key === "id") {
        text.update(node.start!, node.end!, name + "=void 0");
      } else {
        const isShorthand = t.isObjectProperty(parent, { shorthand: true });
        text.update(node.start!, node.end!, isShorthand ? `${node.name}:${name}` : name);
      }
    },
  });
  return renamed;
}

function isOffer(step: t.Node): step is t.CallExpression {
  return t.isCallExpression(step) && t.matchesPattern(step.callee, `globalThis.${OFFER}`, true);
}

/** The definitions of `bundle`, in an order that they can run in, and its exports. */
export function takeApart({ code, map }: Bundle): { definitions: Definition[]; exports: Export[] } {
  const file = parse(code, "script");
  const text = new MagicString(code);
  const renamed = renameGlobals(file, text);
  let nameCount = new Set(renamed.values()).size;
  const textOf = (node: t.Node): string => text.slice(node.start!, node.end!);
  const traceMap = new TraceMap(map);
  const sourceOf = (node: t.Node): string | null =>
    originalPositionFor(traceMap, node.loc!.start).source;

  const steps = file.program.body.flatMap(stepsOf);
  const ownerOf = (step: t.Node): string | undefined =>
    renamed.get(t.isAssignmentExpression(step) ? rootOf(step.left) : Reflect.get(step, "id"));
  // As in a bundle, a file's own statements, such as pinning the console, come with any of its code.
  const effects = steps.filter((step) => !ownerOf(step) && !isOffer(step));
  const effectSources = effects.map(sourceOf);

  const classes = new Set(
    steps
      .filter((step) => t.isAssignmentExpression(step) && t.isMemberExpression(step.left))
      .map(ownerOf),
  );
  const onDemand = Object.entries(ON_DEMAND).flatMap(([path, library]) =>
    steps
      .filter((step) => t.isFunctionDeclaration(step) && classes.has(ownerOf(step)))
      .filter((step) => withSlashes(sourceOf(step) ?? "").endsWith(path))
      .map((step) => ({ library, name: ownerOf(step)!, value: ownerOf(step)!, isOnDemand: true })),
  );

  function define(name: string, node: t.Node, statement = textOf(node)): Definition {
    const needs = new Set<string>();
    t.traverseFast(node, (part) => {
      if (renamed.has(part)) needs.add(renamed.get(part)!);
      // A call may have been inlined from another file.
      if (!(t.isStatement(part) || t.isCallExpression(part)) || !effects.length) return;
      const source = sourceOf(part);
      effectSources.forEach((each, index) => each === source && needs.add("effect " + index));
    });
    for (const { value } of onDemand) needs.delete(value);
    return { name, code: statement + ";", needs: [...needs] };
  }

  const definitions: Definition[] = [];
  const exports: Export[] = [...onDemand];
  for (const step of steps) {
    if (!isOffer(step)) {
      definitions.push(define(ownerOf(step) ?? "effect " + effects.indexOf(step), step));
    } else if (step.arguments.length) {
      const [library, name, node] = step.arguments as [t.StringLiteral, t.StringLiteral, t.Node];
      const isNumber = t.isNumericLiteral(node);
      const value = isNumber ? textOf(node) : (renamed.get(node) ?? globalName(nameCount++));
      if (!isNumber && !renamed.has(node)) {
        definitions.push(define(value, node, `${value}=${textOf(node)}`));
      }
      exports.push({ library: library.value, name: name.value, value });
    }
  }
  return { definitions, exports };
}

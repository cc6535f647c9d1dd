// The lowerings that Babel does well, with this project's runtime in place of Babel's helpers.
import { transformFromAstSync, type PluginItem, type PluginObj } from "@babel/core";
import { forgetScopes, load, t } from "../babel.ts";
import { hasNode, id } from "./build.ts";
import type { HelperName, Lowering } from "./context.ts";

const HELPERS: Record<string, HelperName> = {
  defineAccessor: "defineAccessor",
  readOnlyError: "refuseAssignment",
  toArray: "toArray",
  slicedToArray: "toArray",
  arrayLikeToArray: "toArray",
  extends: "assignProperties",
  objectWithoutPropertiesLoose: "omitProperties",
  objectDestructuringEmpty: "requireObject",
};

const ASSUMPTIONS = {
  noDocumentAll: true,
  objectRestNoSymbols: true,
  setComputedProperties: true,
  setSpreadProperties: true,
};

let current: Lowering;

function helperFor(name: string): t.Identifier {
  if (name === "toPropertyKey" || name === "toPrimitive") return id("String");
  if (!HELPERS[name]) throw new Error(`The runtime has no stand-in for Babel's ${name}.`);
  return current.helper(HELPERS[name]);
}

const ownHelpers: PluginObj = {
  pre: (file) => Reflect.get(file, "set").call(file, "helperGenerator", helperFor),
  visitor: {},
};

/** Each plugin's name, and which nodes are its business. */
type Plugins = Record<string, (node: t.Node) => boolean>;

/** Loading and running the plugins is slow, so a file that needs none of them goes without. */
function pass(all: Plugins): (file: t.File, lowering: Lowering) => void {
  const tests = Object.values(all);
  let plugins: PluginItem[] | undefined;
  return (file, lowering) => {
    if (!hasNode(file, (node) => tests.some((test) => test(node)))) return;
    plugins ??= [
      ...Object.keys(all).map((name) => load(`@babel/plugin-transform-${name}`)),
      ownHelpers,
    ];
    current = lowering;
    forgetScopes();
    transformFromAstSync(file, undefined, {
      plugins,
      assumptions: ASSUMPTIONS,
      babelrc: false,
      configFile: false,
      browserslistConfigFile: false,
      cloneInputAst: false,
      code: false,
    });
  };
}

/** Lowers `?.`, `??=`, object spread, destructuring and computed keys. */
export const lowerPatterns = pass({
  "logical-assignment-operators": (node) =>
    t.isAssignmentExpression(node) && ["&&=", "||=", "??="].includes(node.operator),
  "optional-chaining": (node) => node.type.startsWith("Optional"),
  "object-rest-spread": (node) =>
    t.isObjectExpression(node) && node.properties.some((each) => t.isSpreadElement(each)),
  destructuring: (node) => t.isObjectPattern(node) || t.isArrayPattern(node),
  "computed-properties": (node) => t.isObjectMember(node) && node.computed,
});

/** Turns `let` and `const` into `var`, with a function for each turn of a loop that needs one. */
export const lowerBlockScopes = pass({
  "block-scoped-functions": t.isFunctionDeclaration,
  "block-scoping": (node) => t.isVariableDeclaration(node) && node.kind !== "var",
});

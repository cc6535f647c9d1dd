import ts from "../typescript/api.cts";
import { ESP32_MIDI_PROBLEM } from "../../../modules/midi/peripheral-limit.ts";
import type { BoardName } from "../../support/boards.ts";
import { isInLibrary } from "../../support/paths.ts";
import { accessesFlash, cautions, SOFT_PWM_CAUTION } from "./cautions.ts";
import { Constants } from "./constants.ts";
import { checkEsp32Links } from "./links.ts";
import { rules } from "./rules.ts";

/** A constant that the board cannot work with, or only at a risk. */
export interface HardwareProblem {
  node: ts.Node;
  message: string;
  /** Whether the program builds all the same. */
  isWarning?: boolean;
}

/** The checked type alias with which the library declares a parameter or property, if it does. */
function aliasOf(symbol: ts.Symbol | undefined): string | undefined {
  for (const declaration of symbol?.declarations ?? []) {
    if (!ts.isParameter(declaration) && !ts.isPropertySignature(declaration)) continue;
    if (!declaration.type || !isInLibrary(declaration)) continue;
    const types = ts.isUnionTypeNode(declaration.type)
      ? declaration.type.types
      : [declaration.type];
    const alias = types.map((type) => type.getText()).find((name) => rules.has(name));
    if (alias) return alias;
  }
  return undefined;
}

/** The branches of `node` that a program can reach on this board, if it chooses by board. */
function liveBranches(node: ts.Node, constants: Constants): ts.Node[] | undefined {
  const choose = (
    condition: ts.Expression,
    ...branches: (ts.Node | undefined)[]
  ): ts.Node[] | undefined => {
    if (!constants.dependsOnBoard(condition)) return undefined;
    const value = constants.valueOf(condition);
    // A choice too clever to follow is left to the check on the hub.
    const branch = value === undefined ? undefined : branches[value ? 0 : 1];
    return branch ? [branch] : [];
  };
  if (ts.isIfStatement(node))
    return choose(node.expression, node.thenStatement, node.elseStatement);
  if (ts.isConditionalExpression(node))
    return choose(node.condition, node.whenTrue, node.whenFalse);
  if (ts.isSwitchStatement(node)) return choose(node.expression);
  return ts.isBinaryExpression(node) ? choose(node.left) : undefined;
}

/** Finds constant pins, names and links in a user's files that are wrong or risky on `board`. */
export function checkHardware(
  files: ts.SourceFile[],
  checker: ts.TypeChecker,
  board: BoardName,
): HardwareProblem[] {
  const isEsp32 = board.startsWith("ESP32");
  const softPwmIsRisky = isEsp32 && files.some((file) => accessesFlash(file.text));
  const constants = new Constants(checker, board);
  const problems: HardwareProblem[] = [];

  function checkValue(part: string, node: ts.Expression, alias: string | undefined): void {
    if (!alias) return;
    const value = constants.valueOf(node);
    if (value === undefined) return;
    const error = rules.get(alias)?.(value, board);
    const problem = error ?? cautions.get(alias)?.(value, board);
    if (problem) problems.push({ node, message: `${part}: ${problem}`, isWarning: !error });
  }

  function checkOptions(part: string, options: ts.ObjectLiteralExpression): void {
    const expected = checker.getContextualType(options);
    const shapes = !expected ? [] : expected.isUnion() ? expected.types : [expected];
    for (const property of options.properties) {
      if (!ts.isPropertyAssignment(property) && !ts.isShorthandPropertyAssignment(property))
        continue;
      if (ts.isComputedPropertyName(property.name)) continue;
      const name = property.name.text;
      const alias = shapes.map((shape) => aliasOf(shape.getProperty(name))).find(Boolean);
      const value = ts.isPropertyAssignment(property) ? property.initializer : property.name;
      checkValue(part, value, alias);
      const isSoftPwm = name === "soft" && !shapes.some((shape) => shape.getProperty("scl"));
      if (isSoftPwm && softPwmIsRisky && constants.valueOf(value) === true) {
        problems.push({ node: property, message: `${part}: ${SOFT_PWM_CAUTION}`, isWarning: true });
      }
    }
  }

  function checkCall(call: ts.CallExpression | ts.NewExpression): void {
    const signature = checker.getResolvedSignature(call);
    if (!signature?.declaration || !isInLibrary(signature.declaration)) return;
    const part = call.expression.getText();
    if (isEsp32 && libraryName(call.expression) === "midiPeripheral") {
      problems.push({ node: call, message: `${part}: ${ESP32_MIDI_PROBLEM}` });
    }
    call.arguments?.forEach((argument, index) => {
      if (ts.isObjectLiteralExpression(argument)) checkOptions(part, argument);
      else checkValue(part, argument, aliasOf(signature.parameters[index]));
    });
  }

  function visit(node: ts.Node): void {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) checkCall(node);
    const branches = liveBranches(node, constants);
    if (branches) branches.forEach(visit);
    else ts.forEachChild(node, visit);
  }

  function libraryName(node: ts.Node): string | undefined {
    const named = checker.getSymbolAtLocation(node);
    const symbol =
      named && named.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named;
    // A user's own name for a class is followed through its type.
    return [symbol, checker.getTypeAtLocation(node).getSymbol()].find((each) =>
      each?.declarations?.some(isInLibrary),
    )?.name;
  }

  for (const file of files) {
    visit(file);
    if (isEsp32) problems.push(...checkEsp32Links(file, checker, libraryName));
  }
  return problems;
}

import ts from "../typescript/api.cts";
import type { BoardName } from "../../support/boards.ts";

const isConst = (variable: ts.VariableDeclaration): boolean =>
  !!(ts.getCombinedNodeFlags(variable) & ts.NodeFlags.Const);

/** Whether this mention of an object cannot change it: an import, or an entry that is passed on. */
function leavesAlone({ parent }: ts.Node): boolean {
  if (ts.isImportSpecifier(parent)) return true;
  if (!ts.isPropertyAccessExpression(parent)) return false;
  const user = parent.parent;
  if (ts.isPropertyAssignment(user)) return ts.isCallOrNewExpression(user.parent.parent);
  return ts.isCallOrNewExpression(user) && user.expression !== parent;
}

/** Works out, for one board, what expressions are known to be before the program runs. */
export class Constants {
  /** Each part of a long sum is asked about again for every part after it. */
  private readonly variables = new Map<ts.Node, ts.VariableDeclaration | undefined>();

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly board: BoardName,
  ) {}

  /** The value of `node`, with a pin such as `D4` as its number; undefined if it is not fixed. */
  valueOf(node: ts.Expression, depth = 0): string | number | boolean | undefined {
    // Only a constant that is defined in terms of itself goes this deep.
    if (depth > 50) return undefined;
    const inner = (next: ts.Expression): ReturnType<Constants["valueOf"]> =>
      this.valueOf(next, depth + 1);
    if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
    if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
    if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node))
      return inner(node.expression);
    if (ts.isConditionalExpression(node)) {
      const condition = inner(node.condition);
      return condition === undefined
        ? undefined
        : inner(condition ? node.whenTrue : node.whenFalse);
    }
    if (ts.isBinaryExpression(node)) {
      const [left, right] = [inner(node.left), inner(node.right)];
      if (left === undefined || right === undefined) return undefined;
      if (node.operatorToken.kind === ts.SyntaxKind.EqualsEqualsEqualsToken) return left === right;
      if (node.operatorToken.kind === ts.SyntaxKind.ExclamationEqualsEqualsToken) {
        return left !== right;
      }
      return undefined;
    }
    const type = this.checker.getTypeAtLocation(node);
    if (type.isNumberLiteral() || type.isStringLiteral()) return type.value;
    const entry = ts.isPropertyAccessExpression(node) ? this.tableEntry(node) : undefined;
    if (entry) return inner(entry);
    const variable = this.variableOf(node);
    if (!variable) return undefined;
    if (variable.getSourceFile().isDeclarationFile) {
      const name = variable.name.getText();
      return name === "__BOARD__" ? this.board : /^D\d+$/.test(name) ? +name.slice(1) : undefined;
    }
    return isConst(variable) && variable.initializer ? inner(variable.initializer) : undefined;
  }

  /** Whether `node` reads the board's name, directly or through constants. */
  dependsOnBoard(node: ts.Node, seen = new Set<ts.Node>()): boolean {
    const variable = ts.isIdentifier(node) ? this.variableOf(node) : undefined;
    if (!variable) return !!ts.forEachChild(node, (child) => this.dependsOnBoard(child, seen));
    if (variable.name.getText() === "__BOARD__") return true;
    if (seen.has(variable) || !variable.initializer) return false;
    return this.dependsOnBoard(variable.initializer, seen.add(variable));
  }

  /** What `PINS.servo` was set to in `const PINS = { ... }`, if its own file and this only read it. */
  private tableEntry(node: ts.PropertyAccessExpression): ts.Expression | undefined {
    const variable = this.variableOf(node.expression);
    const table = variable && isConst(variable) && variable.initializer;
    if (!table || !ts.isObjectLiteralExpression(table)) return undefined;
    const entries = table.properties.filter(ts.isPropertyAssignment);
    if (entries.length < table.properties.length) return undefined;
    const names = [variable.name.getText(), node.expression.getText()];
    const mayChange = (each: ts.Node): boolean =>
      ts.isIdentifier(each) && each !== variable.name && names.includes(each.text)
        ? !leavesAlone(each)
        : !!ts.forEachChild(each, mayChange);
    if ([variable, node].some((each) => mayChange(each.getSourceFile()))) return undefined;
    return entries.find(({ name }) => name.getText() === node.name.text)?.initializer;
  }

  private variableOf(node: ts.Node): ts.VariableDeclaration | undefined {
    if (!this.variables.has(node)) this.variables.set(node, this.findVariable(node));
    return this.variables.get(node);
  }

  private findVariable(node: ts.Node): ts.VariableDeclaration | undefined {
    const { checker } = this;
    let symbol = ts.isShorthandPropertyAssignment(node.parent)
      ? checker.getShorthandAssignmentValueSymbol(node.parent)
      : checker.getSymbolAtLocation(node);
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
    const declaration = symbol?.valueDeclaration;
    return declaration && ts.isVariableDeclaration(declaration) ? declaration : undefined;
  }
}

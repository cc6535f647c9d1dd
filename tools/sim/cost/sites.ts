// Cuts a program into stretches that run without a branch, and prices each as Espruino runs it:
// straight from the text, so that code which is passed over costs time as well.
import * as t from "@babel/types";
import { children } from "../../compiler/lower/build.ts";
import { constructorPrices, dataPrices, syntaxPrices as price } from "./prices.ts";
import { Scope } from "./scopes.ts";
import type { Span, Tokens } from "./tokens.ts";

/** A stretch of a program that runs without a branch. */
export interface Site {
  start: number;
  end: number;
  /** A `statement` of a list, the inside of a `block`, a `body` without braces, or a `value`. */
  form: "statement" | "block" | "body" | "value";
  /** In instructions, each time that it is reached. */
  cost: number;
  /** The same cost, by the offset of the code that causes it. */
  parts: [offset: number, cost: number][];
  /** Where the loop begins, if this is the body of one. */
  loopStart?: number;
  /** Whether this is the start of a function. */
  isEntry?: boolean;
}

/** Where the walk is. */
interface Place {
  site: Site;
  scope: Scope;
  /** The cost of passing over what follows, up to where each kind of jump lands. */
  rest: { return: number; break: number; continue: number; throw: number };
}

const NO_REST = { return: 0, break: 0, continue: 0, throw: 0 };
const INSPECTIONS = new Set(["typeof", "in", "delete"]);
const lengthOf = (span: Span): number => span.end! - span.start!;
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

const storingIn = (target: t.Node): number =>
  t.isMemberExpression(target) && target.computed ? price.indexStore : 0;

const constructing = (callee: t.Node): number =>
  (t.isIdentifier(callee) && constructorPrices.get(callee.name)) || 0;

const isText = (node: t.Node): boolean =>
  t.isStringLiteral(node) || t.isUnaryExpression(node, { operator: "typeof" });

/** What a test for equality costs beyond any operator, as far as its text shows. */
function comparing({ operator, left, right }: t.BinaryExpression): number {
  if (!/^[!=]==?$/.test(operator)) return 0;
  const texts = [left, right].filter(isText).length;
  return (operator.length === 3 ? price.strictness : 0) + texts * dataPrices.comparedText;
}

/** Espruino keeps only the value of a function that begins with `return`, and runs it as such. */
function soleValueOf({ body }: t.Function): t.Node | undefined {
  if (body.type !== "BlockStatement") return body;
  return t.isReturnStatement(body.body[0]) && !body.directives.length ? body.body[0] : undefined;
}

function charge(site: Site, node: Span, cost: number): void {
  site.cost += cost;
  site.parts.push([node.start!, cost]);
}

/** `place`, with `cost` more to pass over for a jump of any kind. */
function followedBy(place: Place, cost: number): Place {
  const { rest } = place;
  return {
    ...place,
    rest: {
      return: rest.return + cost,
      break: rest.break + cost,
      continue: rest.continue + cost,
      throw: rest.throw + cost,
    },
  };
}

/** What a node costs by its kind, beyond its tokens and its children. */
function priceOf(node: t.Node): number {
  switch (node.type) {
    case "NumericLiteral":
      return price.literal + price.digit * lengthOf(node);
    case "StringLiteral":
    case "TemplateElement":
      return price.literal + price.literalCharacter * lengthOf(node);
    case "ThisExpression":
      return price.this;
    case "RegExpLiteral":
      return price.regularExpression + price.literalCharacter * lengthOf(node);
    case "BooleanLiteral":
    case "NullLiteral":
      return price.literal;
    case "MemberExpression":
    case "OptionalMemberExpression":
      return node.computed ? price.index : price.member;
    case "BinaryExpression":
      if (node.operator === "instanceof") return price.instanceof;
      return INSPECTIONS.has(node.operator) ? price.inspection : price.operator + comparing(node);
    case "UnaryExpression":
      if (node.operator === "-") return price.negation;
      return INSPECTIONS.has(node.operator) ? price.inspection : price.unary;
    case "UpdateExpression":
      return price.update + storingIn(node.argument);
    case "AssignmentExpression":
      return price.assignment + storingIn(node.left) + (node.operator === "=" ? 0 : price.operator);
    case "VariableDeclarator":
      return price.variable;
    case "ArrayExpression":
      return price.collection + price.item * node.elements.length;
    case "ObjectExpression":
      return price.collection + price.item * node.properties.length;
    case "CallExpression":
    case "OptionalCallExpression":
      return price.call + constructing(node.callee);
    case "NewExpression":
      return price.new + price.call + constructing(node.callee);
    case "ObjectProperty":
      return price.property + price.keyCharacter * lengthOf(node.key);
    case "IfStatement":
      return price.if;
    case "ConditionalExpression":
      return price.choice;
    case "ReturnStatement":
      return price.return;
    case "TryStatement":
      return price.try;
    case "ThrowStatement":
      return price.throw;
    default:
      return 0;
  }
}

/** Whether `child` is a word that is never looked up as a variable. */
function isLabel(child: t.Node, parent: t.Node): boolean {
  if (parent.type === "VariableDeclarator") return child === parent.id;
  if ("computed" in parent && parent.computed) return false;
  const { key, property, label } = parent as unknown as Record<string, t.Node | undefined>;
  return child === key || child === property || child === label;
}

class Walk {
  readonly sites: Site[] = [];
  readonly functions: t.Function[] = [];

  constructor(private readonly tokens: Tokens) {}

  /** Prices a list of statements. The first shares the site of `place`. */
  list(statements: t.Statement[], place: Place, isPassedAlready = false): void {
    let following = isPassedAlready ? 0 : sum(statements.map((each) => this.skipping(each)));
    statements.forEach((statement, index) => {
      const site = index || isPassedAlready ? this.open(statement, "statement") : place.site;
      if (isPassedAlready) charge(site, statement, -this.passing(statement));
      else following -= this.skipping(statement);
      this.visit(statement, followedBy({ ...place, site }, following));
    });
  }

  open(span: Span, form: Site["form"]): Site {
    const site: Site = { start: span.start!, end: span.end!, form, cost: 0, parts: [] };
    this.sites.push(site);
    return site;
  }

  /** The cost of skipping `span` by counting its braces. */
  private skipping(span: Span): number {
    return price.skipped * this.tokens.count(span) + price.character * lengthOf(span);
  }

  /** The cost of passing over `node` without running it. */
  private passing(node: t.Node): number {
    if (node.type === "BlockStatement") return this.skipping(node);
    if (node.type === "ObjectExpression") return this.skipping(node) + price.parsedOperand;
    const parts = children(node).map((each) =>
      isLabel(each, node) ? this.own(each, price.parsed) : this.passing(each),
    );
    const isOperand = t.isIdentifier(node) || t.isLiteral(node) || t.isThisExpression(node);
    const operands = Number(isOperand) + Number(!!node.extra?.parenthesized);
    return this.own(node, price.parsed) + price.parsedOperand * operands + sum(parts);
  }

  /** The cost of reading the tokens that belong to `node` and to none of its children. */
  private own(node: t.Node, tokenPrice: number): number {
    const reading = (span: Span): number =>
      tokenPrice * this.tokens.count(span) + price.character * lengthOf(span);
    return reading(node) - sum(children(node).map(reading));
  }

  /** Code that may not run. The way past it is charged first, and given back if it does run. */
  private branch(node: t.Node | null | undefined, owner: t.Node, place: Place): void {
    if (!node) return;
    const passing = this.passing(node);
    charge(place.site, owner, passing);
    charge(this.detach(node, place), owner, -passing);
  }

  /** Gives `node` a site of its own. */
  private detach(node: t.Node, place: Place): Site {
    const statementForm = node.type === "BlockStatement" ? "block" : "body";
    const site = this.open(node, t.isStatement(node) ? statementForm : "value");
    this.visit(node, { ...place, site });
    return site;
  }

  private visit(node: t.Node, place: Place): void {
    if (t.isFunction(node)) return this.define(node, place);
    const { site, rest } = place;
    const brackets = node.extra?.parenthesized ? price.brackets : 0;
    charge(site, node, this.own(node, price.token) + priceOf(node) + brackets);
    if (t.isLoop(node)) return this.loop(node, place);
    switch (node.type) {
      case "Identifier":
        return this.lookUp(node, place);
      case "VariableDeclarator":
        if (t.isIdentifier(node.id)) {
          charge(site, node, price.nameStep * place.scope.search(node.id.name).steps);
        }
        break;
      case "BlockStatement":
        return this.list(node.body, place);
      case "IfStatement":
      case "ConditionalExpression":
        this.visit(node.test, place);
        this.branch(node.consequent, node, place);
        return this.branch(node.alternate, node, place);
      case "LogicalExpression":
        this.visit(node.left, place);
        return this.branch(node.right, node, place);
      case "SequenceExpression":
        this.visit(node.expressions[0], place);
        for (const next of node.expressions.slice(1)) this.detach(next, place);
        return;
      case "SwitchStatement":
        return this.choose(node, place);
      case "TryStatement":
        this.visit(node.block, { ...place, rest: { ...rest, throw: 0 } });
        this.branch(node.handler?.body, node, place);
        if (node.finalizer) this.detach(node.finalizer, place);
        return;
      case "ReturnStatement":
        charge(site, node, rest.return);
        break;
      case "BreakStatement":
        charge(site, node, rest.break);
        break;
      case "ContinueStatement":
        charge(site, node, rest.continue);
        break;
      case "ThrowStatement":
        charge(site, node, rest.throw);
    }
    for (const child of children(node)) {
      if (isLabel(child, node)) charge(site, child, this.own(child, price.token));
      else this.visit(child, place);
    }
  }

  private lookUp(node: t.Identifier, { site, scope }: Place): void {
    if (node.name === "undefined") return;
    if (node.name === "arguments") charge(site, node, price.arguments);
    const { steps, scopes, isBuiltin } = scope.search(node.name);
    const search = price.nameStep * steps + price.scope * scopes;
    charge(site, node, price.name + search + (isBuiltin ? price.builtinName : 0));
  }

  private define(node: t.Function, place: Place): void {
    const { body, params } = node;
    const depth = price.depth * place.scope.depth;
    const head = this.skipping({ start: node.start, end: body.start });
    const making = price.closureParameter * params.length + depth;
    if (node.type === "FunctionDeclaration") {
      charge(place.site, node, price.declarationStep * place.scope.search(node.id!.name).steps);
    }
    charge(place.site, node, making + head + this.passing(body));
    this.functions.push(node);
    const scope = new Scope(node, place.scope);
    const site = this.detach(body, { ...place, scope, rest: NO_REST });
    site.isEntry = true;
    const value = soleValueOf(node);
    if (!value) charge(site, body, children(body).length ? price.result : 0);
    else if (value !== body) {
      const unread = this.own(body, price.token) + price.token + price.character * "return".length;
      charge(site, value, -price.return - unread);
    }
    charge(site, body, price.entry + price.parameter * params.length + depth);
  }

  private loop(node: t.Loop, place: Place): void {
    const inside = { ...place, rest: { ...place.rest, break: 0, continue: 0 } };
    const turn = this.detach(node.body, inside);
    turn.loopStart = node.start!;
    charge(turn, node, price.turn);
    // A `for...in` always passes over its body first, and other loops do if they never turn. Taking
    // that for granted costs a loop that does turn less than half a turn too much.
    if (node.type !== "DoWhileStatement") charge(place.site, node, this.passing(node.body));
    if (t.isForXStatement(node)) {
      this.visit(node.right, place);
      charge(turn, node, price.name + price.assignment + price.item);
    } else if (node.test) this.detach(node.test, place);
    if (node.type !== "ForStatement") return;
    if (node.init) this.visit(node.init, place);
    if (!node.update) return;
    charge(place.site, node, this.passing(node.update));
    this.detach(node.update, place);
  }

  /** Espruino works out every case's value, and parses each statement that it does not run. */
  private choose(node: t.SwitchStatement, place: Place): void {
    this.visit(node.discriminant, place);
    for (const each of node.cases) {
      const passing = sum(each.consequent.map((statement) => this.passing(statement)));
      charge(place.site, node, this.own(each, price.token) + price.operator + passing);
      if (each.test) this.visit(each.test, place);
      this.list(each.consequent, { ...place, rest: { ...place.rest, break: 0 } }, true);
    }
  }
}

/** The sites of a program, its functions with the outer ones first, and its number of globals. */
export function findSites(
  program: t.Program,
  tokens: Tokens,
): { sites: Site[]; functions: t.Function[]; globals: number } {
  const walk = new Walk(tokens);
  const scope = new Scope(program);
  if (program.body.length) {
    const site = walk.open(program.body[0], "statement");
    walk.list(program.body, { site, scope, rest: NO_REST });
  }
  return { sites: walk.sites, functions: walk.functions, globals: scope.size };
}

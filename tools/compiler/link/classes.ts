import { t } from "../babel.ts";
import { assign, at, id, keyName, member } from "../lower/build.ts";
import { PRIVATE_SUFFIX, PRUNABLE } from "../markers.ts";

/** A top-level `var name = defineClass(...)` or `extendClass(...)`. */
export interface ClassDefinition {
  name: string;
  /** The name of the runtime function. */
  helper: string;
  base?: t.Expression;
  constructorFunction: t.Expression;
  methods: t.ObjectExpression;
  statics?: t.ObjectExpression;
  isPrunable: boolean;
  /** Whether it is from `modules`, whose methods only typed code calls. */
  isLibrary: boolean;
}

export function isPrunableMark(property: t.Node): boolean {
  return t.isObjectProperty(property) && keyName(property.key) === PRUNABLE;
}

/** The class that `statement` defines, if it is in the form that the class pass leaves. */
export function readClass(statement: t.Statement): ClassDefinition | undefined {
  if (!t.isVariableDeclaration(statement) || statement.declarations.length !== 1) return undefined;
  const { id: name, init: call } = statement.declarations[0];
  if (!t.isIdentifier(name) || !t.isCallExpression(call) || !t.isIdentifier(call.callee)) return;
  const [, form] = /^(define|extend)RuntimeClass\b/.exec(call.callee.name) ?? [];
  const parts = [...call.arguments] as t.Expression[];
  const base = form === "extend" ? parts.shift() : undefined;
  const [constructorFunction, methods, statics] = parts;
  if (!form || !t.isObjectExpression(methods) || (statics && !t.isObjectExpression(statics)))
    return;
  const isPrunable = methods.properties.some(isPrunableMark);
  const isLibrary = methods.properties.some(
    (part) =>
      isPrunableMark(part) && t.isNumericLiteral((part as t.ObjectProperty).value, { value: 1 }),
  );
  const helper = call.callee.name;
  return {
    name: name.name,
    helper,
    base,
    constructorFunction,
    methods,
    statics,
    isPrunable,
    isLibrary,
  };
}

function staticAssignment(name: string, part: t.ObjectMember): t.Statement {
  const value = t.isObjectMethod(part)
    ? { ...t.functionExpression(null, part.params, part.body), start: part.start }
    : part.value;
  const target = t.memberExpression(id(name), part.key, !t.isIdentifier(part.key));
  return at(part, assign(target, value as t.Expression));
}

/** Tells the optimiser that `statement` has run before any code can use the class. */
function asDefinition(statement: t.Statement): t.Statement {
  const { left } = (statement as t.ExpressionStatement).expression as t.AssignmentExpression;
  for (const node of [statement, left]) node.extra = { definesClass: true };
  return statement;
}

/**
 * Writes out classes as plain assignments where that is the same, which spares a hub the runtime
 * functions. A library class gets a `constructor` property only if the program `readsConstructor`.
 * @returns The definitions, taken out of the program. They run no code, so they can go first.
 */
export function flattenClasses(program: t.Program, readsConstructor: boolean): t.Statement[] {
  const definitions: t.Statement[] = [];
  const withoutStatics = new Set<string>();
  const hasLaterStatics = new Set<string>();
  t.traverseFast(program, (node) => {
    if (!t.isAssignmentExpression(node) || !t.isMemberExpression(node.left)) return;
    if (t.isIdentifier(node.left.object)) hasLaterStatics.add(node.left.object.name);
  });

  program.body = program.body.flatMap((statement) => {
    const found = readClass(statement);
    if (!found) return [statement];
    const { name, base, methods, isPrunable } = found;
    const statics = (found.statics?.properties ?? []) as t.ObjectMember[];
    const isSimple = statics.every((part) => !t.isObjectMethod(part) || part.kind === "method");
    if (!isSimple || (base && !(t.isIdentifier(base) && withoutStatics.has(base.name)))) {
      return [statement];
    }
    const isInherited = (part: t.ObjectMember): boolean =>
      !keyName(part.key)?.includes(PRIVATE_SUFFIX);
    if (!statics.some(isInherited) && !hasLaterStatics.has(name)) withoutStatics.add(name);
    if (base) methods.properties.push(t.objectProperty(id("__proto__"), member(base, "prototype")));
    if (readsConstructor || !isPrunable) {
      methods.properties.push(t.objectProperty(id("constructor"), id(name)));
    }
    methods.extra = { isTable: true, isPrunable };
    const { params, body } = found.constructorFunction as t.FunctionExpression;
    const assignments = (areMethods: boolean): t.Statement[] =>
      statics
        .filter((part) => t.isObjectMethod(part) === areMethods)
        .map((part) => staticAssignment(name, part));
    definitions.push(
      { ...at(statement, t.functionDeclaration(id(name), params, body)), start: statement.start },
      ...[assign(member(id(name), "prototype"), methods), ...assignments(true)].map(asDefinition),
    );
    return assignments(false);
  });
  return definitions;
}

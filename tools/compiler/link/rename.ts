// A property name of over four characters costs a block in every object that has it.
import { t } from "../babel.ts";
import { HIDDEN_PREFIX, PRIVATE_SUFFIX } from "../markers.ts";
import { shortName } from "../short-names.ts";

type NameNode = t.Identifier | t.StringLiteral;

const textOf = (node: NameNode): string => (t.isIdentifier(node) ? node.name : node.value);

/** Each name and string in `program` that is or could be a property's name. */
function findNames(program: t.Program): Map<string, NameNode[]> {
  const names = new Map<string, NameNode[]>();
  const add = (node: NameNode): void => {
    if (!names.get(textOf(node))?.push(node)) names.set(textOf(node), [node]);
  };
  t.traverseFast(program, (node) => {
    if (t.isStringLiteral(node)) add(node);
    if (t.isMemberExpression(node) && !node.computed) add(node.property as t.Identifier);
    if (!t.isObjectMember(node) || !t.isIdentifier(node.key)) return;
    if (t.isObjectProperty(node)) node.shorthand = false;
    add((node.key = t.cloneNode(node.key)));
  });
  return names;
}

/** What the files of a program say about its property names. */
export interface NameRules {
  /** Whether only the library's protected and `@internal` members have this name. */
  isInternal(name: string): boolean;
  /** Whether code might reach a private member by this name. */
  isExposed(name: string): boolean;
}

/** Gives short names to private and internal members. @returns Those names. */
export function renameMembers(program: t.Program, rules: NameRules): Set<string> {
  const madeUp = new Set<string>();
  const names = findNames(program);
  let count = 0;
  const next = (): string => {
    // No option, firmware name or word in a program's data starts like this.
    const name = "$" + shortName(count++);
    return names.has(name) ? next() : name;
  };
  const choose = (name: string): string => {
    if (!name.endsWith(PRIVATE_SUFFIX)) return rules.isInternal(name) ? next() : name;
    if (name.startsWith(HIDDEN_PREFIX)) return HIDDEN_PREFIX + next();
    const written = name.slice(0, -PRIVATE_SUFFIX.length);
    return rules.isExposed(written) ? written : next();
  };
  for (const [name, nodes] of names) {
    const chosen = choose(name);
    if (chosen === name) continue;
    if (chosen + PRIVATE_SUFFIX !== name) madeUp.add(chosen);
    for (const node of nodes) {
      Object.assign(node, t.isIdentifier(node) ? { name: chosen } : { value: chosen, extra: null });
    }
  }
  return madeUp;
}

// A walk for the last passes, which need to know what a node stands in but nothing of scopes.
import { t } from "../babel.ts";

/** A node, and where it stands. */
export interface Place<Node extends t.Node = t.Node> {
  node: Node;
  parent?: Place;
  key?: string;
}

/** Each rule is given a node whose parts are done. It changes the node, or gives another for it. */
export type Rules = {
  [Type in t.Node["type"]]?: (place: Place<Extract<t.Node, { type: Type }>>) => t.Node | void;
};

type Fields = Record<string, t.Node | (t.Node | null)[] | null | undefined>;

export function rewrite(root: t.Node, rules: Rules): void {
  function visit(place: Place): t.Node {
    const { node } = place;
    const fields = node as unknown as Fields;
    for (const key of t.VISITOR_KEYS[node.type]) {
      const part = fields[key];
      if (!Array.isArray(part)) {
        if (part) fields[key] = visit({ node: part, parent: place, key });
        continue;
      }
      part.forEach((child, index) => {
        if (child) part[index] = visit({ node: child, parent: place, key });
      });
    }
    const rule = rules[node.type] as ((place: Place) => t.Node | void) | undefined;
    return rule?.(place) ?? node;
  }
  visit({ node: root });
}

/** The places around `place`, innermost first. */
export function ancestors({ parent }: Place): Place[] {
  const found: Place[] = [];
  for (let outer = parent; outer; outer = outer.parent) found.push(outer);
  return found;
}

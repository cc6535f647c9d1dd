import type ts from "typescript";

/** A likely mistake, and what to write instead. */
export interface Slip {
  node: ts.Node;
  message: string;
}

/** Gives the message for `node`, if that is a mistake of one kind. */
export type Adviser = (node: ts.Node, checker: ts.TypeChecker) => string | undefined;

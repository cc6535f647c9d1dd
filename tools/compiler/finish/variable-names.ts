import { shortName } from "../short-names.ts";

/** Names of letters alone cannot be a pin's. These are the firmware's and the language's short ones. */
const TAKEN = ["E", "fs", "of", "do", "if", "in", "for", "let", "new", "try", "var"];

/** Gives the short names for variables, without any that `code` may use as a global's. */
export function variableNames(code: string): { get(index: number): string } {
  const properties = /\bglobal(?:This)?\b/.test(code)
    ? code.match(/(?<=[."'{,]\s*)\w\w?\b/g)
    : null;
  const taken = new Set([...TAKEN, ...(properties ?? [])]);
  const names: string[] = [];
  let tried = 0;
  return {
    get(index) {
      while (names.length <= index) {
        const name = shortName(tried++);
        if (!taken.has(name)) names.push(name);
      }
      return names[index];
    },
  };
}

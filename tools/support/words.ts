// Names and numbers as people type them.
import leven from "leven";
import { boardNames, type BoardName } from "./boards.ts";

const MAX_SUGGESTIONS = 3;

/** `word` without what people vary: letter case, the form of accents, and separators. */
function plain(word: string): string {
  return word
    .normalize("NFC")
    .toLowerCase()
    .replace(/[\s._-]/g, "");
}

/** The one of `names` that `typed` means: itself, or else the only one that it is a spelling of. */
export function findName<Name extends string>(
  typed: string,
  names: readonly Name[],
): Name | undefined {
  if (names.includes(typed as Name)) return typed as Name;
  const fitting = names.filter((name) => plain(name) === plain(typed));
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** The board that `typed` means, such as `ESP32C3_IDF4` for `esp32-c3`. */
export function findBoard(typed: string): BoardName | undefined {
  return findName(typed, boardNames) ?? findName(typed + "_IDF4", boardNames);
}

/** The number in `typed`, which may have a decimal comma. NaN if there is none. */
export function readNumber(typed: string): number {
  // In some countries "1,000" is a thousand, so it is not guessed at.
  if (!typed.trim() || /^\s*-?[1-9]\d{0,2},\d{3}\s*$/.test(typed)) return NaN;
  return Number(typed.replace(",", "."));
}

/** The few of `names` that `typed` may be a slip for, the likeliest first. */
export function nearNames(typed: string, names: readonly string[]): string[] {
  const word = plain(typed);
  const allowed = Math.max(1, Math.round(word.length / 3));
  const distanceTo = (name: string): number => {
    const [shorter, longer] = [word, name].sort((a, b) => a.length - b.length);
    const isPart = shorter.length >= 3 && longer.includes(shorter);
    return Math.min(leven(word, name), isPart ? allowed : Infinity);
  };
  return [...new Set(names)]
    .map((name) => ({ name, distance: distanceTo(plain(name)) }))
    .filter(({ distance }) => distance <= allowed)
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MAX_SUGGESTIONS)
    .map(({ name }) => name);
}

/** `Did you mean "a" or "b"?`, or nothing if no name is near `typed`. */
export function didYouMean(typed: string, names: readonly string[]): string {
  const near = nearNames(typed, names).map((name) => `"${name}"`);
  return near.length ? `Did you mean ${near.join(" or ")}?` : "";
}

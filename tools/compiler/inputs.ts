import { realpathSync, statSync, type Stats } from "node:fs";
import { readCode } from "../support/read-text.ts";

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    // A part of the path is a file, or a folder that may not be entered.
    return undefined;
  }
}

const ANSWERS = {
  kind(path: string): string | undefined {
    const stats = statsOf(path);
    if (stats?.isFile()) return "file";
    return stats?.isDirectory() ? "folder" : undefined;
  },
  text: (path: string) => (statsOf(path)?.isFile() ? readCode(path) : undefined),
  realPath: (path: string) => (statsOf(path) ? realpathSync(path) : path),
};

/** What a build can ask about a path. */
export type Question = keyof typeof ANSWERS;

/**
 * The disk as one build sees it. Each question is answered once, so that a file saved meanwhile
 * cannot reach the bundle in one form and the cache's key in another.
 */
export class Inputs {
  private readonly answers = new Map<Question, Map<string, string | undefined>>();
  /** Whether the same files in another folder could give another bundle. */
  dependsOnPlace = false;

  ask(question: Question, path: string): string | undefined {
    const known = this.answers.get(question) ?? new Map<string, string | undefined>();
    this.answers.set(question, known);
    if (!known.has(path)) known.set(path, ANSWERS[question](path));
    return known.get(path);
  }

  /** The text of a file, or undefined if there is none. */
  text(path: string): string | undefined {
    return this.ask("text", path);
  }

  isFile(path: string): boolean {
    return this.ask("kind", path) === "file";
  }

  /** The files whose text has been given. */
  filesRead(): string[] {
    return [...(this.answers.get("text") ?? [])].flatMap(([path, text]) =>
      text === undefined ? [] : path,
    );
  }

  /** All that has been asked. */
  questions(): [Question, string][] {
    return [...this.answers].flatMap(([question, known]) =>
      [...known.keys()].map((path): [Question, string] => [question, path]),
    );
  }
}

// Keeps the result of work whose inputs are known only once it is done. Its subject leads to the
// questions that it asked about the disk, and today's answers to those lead to the result.
import { posix } from "node:path";
import { UserError } from "../../support/user-error.ts";
import { Inputs, type Question } from "../inputs.ts";
import { isShipped, rootFolder, withSlashes } from "../../support/paths.ts";
import { digest } from "./digest.ts";
import { readEntry, writeEntry } from "./store.ts";

/** How many different sets of questions are kept for one subject. */
const MAX_SURVEYS = 8;
const IN_PACKAGE = "package:";

interface Survey {
  questions: [Question, string][];
  dependsOnPlace: boolean;
}

/** Results for one subject, whose files are in or near `folder`. */
export class Recall<T> {
  constructor(
    private readonly subject: string,
    private readonly folder: string,
  ) {}

  /** `path` in a form that holds for a copy of the folder, and for a copy of this package. */
  portable(path: string): string {
    const slashed = withSlashes(path);
    if (isShipped(slashed)) return IN_PACKAGE + posix.relative(rootFolder, slashed);
    const isOnOtherDrive = slashed.split("/")[0] !== this.folder.split("/")[0];
    return isOnOtherDrive ? slashed : "./" + posix.relative(this.folder, slashed);
  }

  /** The reverse of {@link portable}. */
  absolute(path: string): string {
    if (path.startsWith(IN_PACKAGE)) return posix.join(rootFolder, path.slice(IN_PACKAGE.length));
    return path.startsWith("./") ? posix.join(this.folder, path) : path;
  }

  /** The result of earlier work that saw what it would see today. */
  find(): T | undefined {
    const inputs = new Inputs();
    for (const survey of readEntry<Survey[]>(this.subject) ?? []) {
      try {
        const found = readEntry<T>(this.keyOf(survey, inputs));
        if (found !== undefined) return found;
      } catch (error) {
        // A file that cannot be read is for the work itself to report, if it still needs it.
        if (!(error instanceof UserError || "errno" in (error as Error))) throw error;
      }
    }
    return undefined;
  }

  /** Stores the `result` of work that saw the disk through `inputs` alone. */
  keep(inputs: Inputs, result: T): void {
    const survey: Survey = {
      questions: inputs.questions().map(([question, path]) => [question, this.portable(path)]),
      dependsOnPlace: inputs.dependsOnPlace,
    };
    writeEntry(this.keyOf(survey, inputs), result);
    const others = (readEntry<Survey[]>(this.subject) ?? []).filter(
      (other) => digest(other) !== digest(survey),
    );
    writeEntry(this.subject, [survey, ...others].slice(0, MAX_SURVEYS));
  }

  private keyOf(survey: Survey, inputs: Inputs): string {
    const answers = survey.questions.map(([question, path]) =>
      inputs.ask(question, this.absolute(path)),
    );
    // Messages show paths from the working folder.
    const place = survey.dependsOnPlace && [this.folder, rootFolder, process.cwd()];
    return digest(this.subject, survey, place, answers);
  }
}

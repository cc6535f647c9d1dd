// Checks a user's own files, and says of each mistake what to write instead.
import type { ImportFinder } from "../imports/finder.ts";
import ts from "../typescript/api.cts";
import { describeAt, describeNode } from "../typescript/program.ts";
import { droppedPromise, earlyCall, looseMethod, missingBrackets } from "./calls.ts";
import { busyLoop } from "./loops.ts";
import { nameAdvisers, unknownEvent } from "./names.ts";
import { pythonHabit, pythonSyntax } from "./python.ts";
import type { Adviser, Slip } from "./slip.ts";

/** For code that type-checks, and does something else than its author meant. */
const HABITS = [droppedPromise, missingBrackets, looseMethod, busyLoop, pythonHabit];

const UNTYPED_MODULE = 7016;
const MISSING_MODULE = [2307, 2591, 2580, 2882];

function findSlips(file: ts.SourceFile, checker: ts.TypeChecker, advisers: Adviser[]): Slip[] {
  const slips: Slip[] = [];
  const visit = (node: ts.Node): void => {
    for (const advise of advisers) {
      const message = advise(node, checker);
      if (message) slips.push({ node, message });
    }
    ts.forEachChild(node, visit);
  };
  file.statements.forEach(visit);
  return slips;
}

const describeSlip = ({ node, message }: Slip): string => describeNode(node, message);

function describeDiagnostic({ file, start, messageText }: ts.Diagnostic): string {
  const message = ts.flattenDiagnosticMessageText(messageText, "\n");
  return file ? describeAt(file, start ?? 0, message) : message;
}

/** The syntax errors of `file`. Where it is Python, those of other lines only follow from that. */
export function syntaxErrors(program: ts.Program, file: ts.SourceFile): string[] {
  const diagnostics = program.getSyntacticDiagnostics(file);
  const lines = file.text.split("\n");
  const python = diagnostics.flatMap(({ start }) => {
    const { line } = file.getLineAndCharacterOfPosition(start);
    const message = pythonSyntax(lines[line]);
    const indent = lines[line].search(/\S/);
    return message
      ? describeAt(file, file.getPositionOfLineAndCharacter(line, indent), message)
      : [];
  });
  return python.length ? python : diagnostics.map(describeDiagnostic);
}

/** What is wrong with a file that parses. */
export interface Verdict {
  errors: string[];
  warnings: string[];
}

/** The type errors of `file` with their remedies, and its likely mistakes. */
export function reviewFile(
  program: ts.Program,
  file: ts.SourceFile,
  finder: ImportFinder,
): Verdict {
  const checker = program.getTypeChecker();
  const warn = (advisers: Adviser[]): string[] =>
    findSlips(file, checker, advisers).map(describeSlip);
  const diagnostics = program.getSemanticDiagnostics(file).flatMap((diagnostic) => {
    // A package without declarations, like one of Espruino's modules, has the type `any`.
    if (diagnostic.code === UNTYPED_MODULE) return [];
    const quoted = /^["'](.*)["']$/.exec(file.text.substr(diagnostic.start!, diagnostic.length));
    if (!quoted || !MISSING_MODULE.includes(diagnostic.code) || quoted[1].startsWith("."))
      return diagnostic;
    const found = finder.find(quoted[1], file.fileName, false);
    return "problem" in found ? { ...diagnostic, messageText: found.problem } : [];
  });
  const isChecked = !/\.[cm]?js$/i.test(file.fileName);
  if (isChecked && !diagnostics.length)
    return { errors: [], warnings: warn([...HABITS, unknownEvent]) };

  const slips = findSlips(file, checker, [...nameAdvisers(finder), earlyCall]);
  const explains = ({ node }: Slip, { start, length }: ts.Diagnostic): boolean =>
    start! < node.end && node.getStart() < start! + length!;
  const errors = diagnostics.flatMap((diagnostic) => {
    const causes = slips.filter((slip) => explains(slip, diagnostic));
    return causes.length ? causes.map(describeSlip) : describeDiagnostic(diagnostic);
  });
  // JavaScript is not type-checked, but no bundle can be made of an import that is used and missing.
  const isFatal = ({ node }: Slip): boolean =>
    ts.isImportSpecifier(node)
      ? file.text.includes(node.name.text, node.end)
      : ts.isImportDeclaration(node.parent);
  if (!isChecked) errors.push(...slips.filter(isFatal).map(describeSlip));
  return { errors, warnings: [...slips.map(describeSlip), ...warn(HABITS)] };
}

import { currentScope } from "./hooks.ts";

let captures = 0;
let restore: () => void;

/** Sends what is printed to the test that prints it, if that captures. Gives what undoes this. */
function divertOutput(): () => void {
  const { log, error } = console;
  const { write } = process.stderr;
  const { isTTY } = process.stdout;
  const take = (stream: "out" | "err", text: string): boolean => {
    const { printed } = currentScope();
    if (printed) printed[stream] += text;
    return !!printed;
  };
  console.log = (...values) => take("out", values[0] + "\n") || log(...values);
  console.error = (...values) => take("err", values[0] + "\n") || error(...values);
  process.stderr.write = (text, ...rest) =>
    take("err", text) || write.call(process.stderr, text, ...rest);
  process.stdout.isTTY = false;
  return () => {
    Object.assign(console, { log, error });
    process.stderr.write = write;
    process.stdout.isTTY = isTTY;
  };
}

/** Runs `action`, and gives its result and what it printed. */
export async function capture<T>(
  action: () => Promise<T>,
): Promise<{ result: T; out: string; err: string }> {
  const scope = currentScope();
  const outer = scope.printed;
  const printed = (scope.printed = { out: "", err: "" });
  if (!captures++) restore = divertOutput();
  try {
    return { result: await action(), ...printed };
  } finally {
    scope.printed = outer;
    if (!--captures) restore();
    process.exitCode = undefined;
  }
}

/** Runs `robot-tools` in this process, which has the compiler loaded already. */
export async function robotTools(
  ...args: string[]
): Promise<{ code: number; out: string; err: string }> {
  // Loaded as the commands load their own parts, so that all share one `UserError` class.
  const { run } = await import("../../tools/cli/run.ts");
  const { result, out, err } = await capture(() => run(args));
  return { code: result, out, err };
}

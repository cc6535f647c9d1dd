// One line on the terminal that says what is taking time. It is wiped when that is done.

type Terminal = Pick<NodeJS.WriteStream, "write" | "isTTY" | "columns">;

const WIPE_LINE = "\r\x1b[K";

let terminal: Terminal | undefined;
const steps: { text: string }[] = [];

function draw(): void {
  if (!terminal) return;
  const text = steps.map((step) => step.text).join(": ");
  const room = (terminal.columns || 80) - "...".length - 1;
  terminal.write(WIPE_LINE + (text && text.slice(0, room) + "..."));
}

/** Shows progress on `stream` from here on, if that is a terminal. Only the command line does. */
export function showProgressOn(stream: Terminal | undefined): void {
  terminal = stream?.isTTY && process.env.TERM !== "dumb" ? stream : undefined;
}

/**
 * Shows `text` while `work` runs, after that of any work around it. The work must print nothing.
 * It may call `update` to change the text.
 */
export async function withProgress<T>(
  text: string,
  work: (update: (text: string) => void) => T | Promise<T>,
): Promise<T> {
  const step = { text };
  steps.push(step);
  draw();
  try {
    return await work((changed) => {
      step.text = changed;
      draw();
    });
  } finally {
    steps.splice(steps.indexOf(step), 1);
    draw();
  }
}

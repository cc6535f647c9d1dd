import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import type { Bundle } from "../compiler/bundle.ts";
import { CONFIG_FILE, loadRobot, type Robot } from "../sim/config/robot.ts";
import type { BoardName } from "../support/boards.ts";
import { UserError } from "../support/user-error.ts";
import { choosePort, selectHubs, type Desk } from "./choose.ts";
import { firmwareProblem } from "./firmware.ts";
import { greet } from "./greeting.ts";
import { Hub, isRequest } from "./hub.ts";
import { crcOf, fileFor, textOf } from "./layout.ts";
import { Link } from "./link.ts";
import { HubOutput, type Source } from "./output.ts";
import { visitHubs } from "./pairing.ts";
import { isPlotted, PlotRecorder, VALUES_PER_SECOND } from "./plot-recorder.ts";
import { checkTablePath, MAX_NAMES, PlotTable } from "./plot-table.ts";
import { baudRateOf } from "./ports.ts";
import { survey } from "./store.ts";

/** The options of `robot-tools console`. */
export interface ConsoleOptions {
  hub?: string;
  port?: string;
  board?: BoardName;
  optimise?: boolean;
  /** The file in which plotted values are recorded. */
  csv?: string;
}

/** The user's end. */
export interface Terminal {
  stdin: Readable & { isTTY?: boolean };
  stdout: Writable & { isTTY?: boolean };
}

/** A trace that has paused for this long is complete. */
const TRACE_MS = 150;
/** How long a typed line waits for the hub's prompt before the next one is sent anyway. */
const PROMPT_MS = 2000;
/** How long output is still shown after the last line of a pipe. */
const LINGER_MS = 500;
const MAX_AWAITED_ECHOES = 100;

async function build(hubs: Robot["hubs"]): Promise<Bundle[]> {
  const { buildHubs } = await import("../compiler/build.ts");
  return buildHubs(hubs).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    console.error(error.message);
    return [];
  });
}

/** The bundle that the hub runs. Lines of any other would mislead. */
export async function findSource(
  hub: Hub,
  bundles: Bundle[],
  folder: string,
): Promise<Source | undefined> {
  if (!bundles.length || firmwareProblem(hub.identity.firmware)) return undefined;
  const { started, loads, whole, bootCrc } = await survey(hub);
  for (const bundle of bundles) {
    const text = textOf(bundle);
    // A hub that the opening of its port has reset may be just about to start.
    if (started === undefined ? loads && whole === fileFor(text) : started === crcOf(text)) {
      return { bundle, folder };
    }
    if (started === undefined && bootCrc === crcOf(text))
      return { bundle, folder, file: ".bootcde" };
  }
}

/** Shows the hub's output and sends it what is typed, until the user leaves. */
async function converse(
  link: Link,
  source: Source | undefined,
  terminal: Terminal,
  recorder?: PlotRecorder,
): Promise<void> {
  const { stdin, stdout } = terminal;
  const interactive = !!stdin.isTTY && !!stdout.isTTY;
  const input = createInterface({ input: stdin, output: interactive ? stdout : undefined });
  // Lines that come before this is made are lost.
  const typedLines = input[Symbol.asyncIterator]();
  const echoes: string[] = [];
  let open = true;
  const output = new HubOutput((line) => {
    // The listener of a recording that was cut off goes on for a few seconds.
    if (isPlotted(line)) return recorder?.take(line);
    const [, typed] = /^(?:>|:|debug>)(.*)$/.exec(line) ?? [];
    const echo = typed === undefined ? -1 : echoes.indexOf(typed.trim());
    if (echo >= 0) return void echoes.splice(0, echo + 1);
    if (typed !== undefined && isRequest(typed)) return;
    stdout.write(`${interactive ? "\r\x1b[K" : ""}${line}\n`);
    if (interactive && open) input.prompt(true);
  }, source);
  const traceTimer = setTimeout(() => output.flush(), TRACE_MS);
  const show = (bytes: string): void => {
    output.write(bytes);
    traceTimer.refresh();
  };
  show(link.heard);
  link.on("output", show);
  input.on("close", () => (open = false));

  async function type(): Promise<void> {
    await recorder?.start();
    let typedAny = false;
    if (interactive && open) input.prompt();
    for await (const line of typedLines) {
      typedAny = true;
      // A tab would ask for completion, and other control characters edit the line.
      const text = line.replace(/\p{Cc}/gu, " ");
      if (echoes.push(text.trim()) > MAX_AWAITED_ECHOES) echoes.shift();
      link.heard = "";
      link.write(Buffer.from(text + "\n").toString("latin1"));
      // The console has no flow control, so a paste goes a line at a time.
      await link.until(() => /\n(>|:|debug>)/.test(link.heard), PROMPT_MS);
      input.setPrompt(link.heard.endsWith("\n:") ? ": " : "> ");
      if (interactive && open) input.prompt(true);
    }
    if (interactive) return;
    // With no input at all, this is a log that runs until it is stopped.
    await (typedAny ? link.pause(LINGER_MS) : lost);
  }

  const lost = link.until(() => false);
  // Away from a terminal, Ctrl+C would end the process with the last row unwritten.
  let leave = (): void => {};
  const interrupted = new Promise<void>((resolve) => (leave = resolve));
  if (recorder) process.once("SIGINT", leave).once("SIGTERM", leave);
  try {
    await Promise.race([type(), lost, interrupted]);
  } finally {
    process.off("SIGINT", leave).off("SIGTERM", leave);
    await recorder?.stop();
    link.off("output", show);
    clearTimeout(traceTimer);
    input.close();
    output.flush();
  }
}

/** Gives `use` a recorder that writes to `path`, and then says what it has recorded. */
async function record(
  hub: Hub,
  path: string,
  use: (recorder: PlotRecorder) => Promise<void>,
): Promise<void> {
  const tooOld = firmwareProblem(hub.identity.firmware);
  if (tooOld) throw new UserError(tooOld);
  const table = new PlotTable(path);
  const recorder = new PlotRecorder(hub, table);
  await use(recorder).finally(() => {
    const limits = `${VALUES_PER_SECOND} values a second, and ${MAX_NAMES} names`;
    const rest = recorder.leftOut
      ? ` ${recorder.leftOut} were left out: the limit is ${limits}.`
      : "";
    console.error(`Recorded ${table.count} values in ${path}.${rest}`);
  });
}

/** Runs `robot-tools console`. It never stops or restarts the hub's program. */
export async function openConsole(
  target: string | undefined,
  options: ConsoleOptions,
  desk: Desk,
  terminal: Terminal,
): Promise<void> {
  if (options.csv !== undefined) checkTablePath(options.csv);
  const hasRobot = target !== undefined || options.hub !== undefined || existsSync(CONFIG_FILE);
  const robot = hasRobot ? await loadRobot(target ?? ".", options) : undefined;
  const wanted = robot ? selectHubs(robot.hubs, options.hub) : [];

  async function attend(hub: Hub): Promise<boolean> {
    const { board, firmware } = hub.identity;
    const bundles = robot ? await build(wanted) : [];
    const source = await findSource(hub, bundles, robot?.folder ?? ".");
    console.error(
      `${board} with Espruino ${firmware} on ${hub.link.port}. Ctrl+C leaves it running.`,
    );
    if (!source) {
      const cure = robot ? "the hub runs another build. Upload first" : "name the robot or program";
      console.error(`Errors are not mapped to source lines: ${cure}.`);
    }
    if (options.csv === undefined) await converse(hub.link, source, terminal);
    else
      await record(hub, options.csv, (recorder) => converse(hub.link, source, terminal, recorder));
    return false;
  }

  if (robot && options.hub !== undefined && options.port === undefined) {
    return visitHubs({ robot, wanted, desk }, attend);
  }
  const baudRate = baudRateOf(wanted.length === 1 ? wanted[0].board : options.board);
  const link = await Link.open(options.port ?? (await choosePort(desk)), baudRate);
  try {
    const identity = await greet(link).catch((error: unknown) => {
      // What a hub prints before it hangs or crashes is the reason for opening its console.
      new HubOutput((line) => terminal.stdout.write(line + "\n")).write(link.heard);
      throw error;
    });
    await attend(new Hub(link, identity));
  } finally {
    await link.close();
  }
}

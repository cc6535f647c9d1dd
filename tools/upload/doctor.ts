import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { release, tmpdir } from "node:os";
import { join } from "node:path";
import { asText } from "../support/as-text.ts";
import { boardNames, defaultBoard, type BoardName } from "../support/boards.ts";
import { manifest } from "../support/manifest.ts";
import { packageName } from "../support/package-root.ts";
import { withProgress } from "../support/progress.ts";
import { UserError } from "../support/user-error.ts";
import { choosePort, type Desk } from "./choose.ts";
import { firmwareProblem, firmwareWarning } from "./firmware.ts";
import { boardProblem } from "./greeting.ts";
import { Hub } from "./hub.ts";
import { INTERPRETER } from "./identity.ts";
import { baudRateOf } from "./ports.ts";
import { startInRam, startStored } from "./start.ts";
import { survey, type Survey } from "./store.ts";

/** The options of `robot-tools doctor`. */
export interface DoctorOptions {
  port?: string;
  board?: BoardName;
  scl?: number;
  sda?: number;
  i2c: boolean;
}

/** What the scanning program leaves in the global `scanned`. */
interface Scan {
  parts?: { address: number; name?: string; stretches?: boolean }[];
  error?: string;
}

/** The firmware's default SCL and SDA. */
const USUAL_I2C_PINS: Record<string, number[] | undefined> = {
  ESP32: [22, 21],
  ESP32C3_IDF4: [9, 8],
  ESP32S3_IDF4: [9, 8],
};
const SCAN_POLLS = 50;
const POLL_MS = 200;
/** A stuck bus blocks the hub for a second at each try. */
const SCAN_REPLY_MS = 5000;

const MEMORY = "process.memory()";
const PASSES_PER_SECOND =
  "(function(){var n=0,x=0,i,t=getTime();" +
  "while(getTime()-t<0.2){for(i=0;i<100;i++)x=x*0.5+i;n+=100}return Math.round(n/(getTime()-t))})()";

const row = (name: string, value: string): void => console.log(name.padEnd(12) + asText(value));

function describeProgram({ loads, whole, bootCrc }: Survey): string {
  if (loads) return whole ? `${whole}, CRC correct` : "missing or damaged";
  return bootCrc === undefined ? "none from robot-tools" : "saved by another tool";
}

async function buildScanner(board: BoardName, scl: number, sda: number): Promise<string> {
  const { buildHubs } = await import("../compiler/build.ts");
  const folder = mkdtempSync(join(tmpdir(), "robot-tools-"));
  const program = join(folder, "scan.js");
  try {
    // The pins are not constants, so that the hub's own check reports a wrong one.
    writeFileSync(
      program,
      `import { openI2c } from "${packageName}/board";
      import { scanI2c } from "${packageName}/sensors";
      const fail = (error) => { globalThis.scanned = { error: error.message }; };
      try {
        const bus = openI2c(JSON.parse('${JSON.stringify({ scl, sda })}'));
        scanI2c(bus).then((parts) => { globalThis.scanned = { parts }; }, fail);
      } catch (error) { fail(error); }`,
    );
    return (await buildHubs([{ name: "scan", program, board }]))[0].code;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function scan(hub: Hub, scl: number, sda: number): Promise<Scan> {
  const board = boardNames.find((name) => name === hub.identity.board) ?? defaultBoard;
  await startInRam(hub, await buildScanner(board, scl, sda), () => {});
  for (let polls = 0; polls < SCAN_POLLS; polls++) {
    const result = await hub.evaluate<Scan | undefined>("global.scanned", SCAN_REPLY_MS);
    if (result) return result;
    await hub.link.pause(POLL_MS);
  }
  return { error: "the scan did not finish." };
}

/** Prints what is on the bus. Gives what is wrong with it, if anything. */
async function reportI2c(hub: Hub, options: DoctorOptions): Promise<string | undefined> {
  const usual = USUAL_I2C_PINS[hub.identity.board];
  const { scl = usual?.[0], sda = usual?.[1] } = options;
  if (!options.i2c) return void row("I2C", "not scanned");
  if (scl === undefined || sda === undefined) {
    return void row("I2C", "not scanned: name the pins with --scl and --sda");
  }
  const { parts = [], error } = await withProgress("Scanning the bus", () => scan(hub, scl, sda));
  row("I2C", `SCL ${scl}, SDA ${sda}: ${error ? "failed" : `${parts.length || "nothing"} found`}`);
  for (const { address, name = "unknown", stretches } of parts) {
    const advice = stretches ? " (stretches the clock: use soft: true)" : "";
    row("", `0x${address.toString(16).padStart(2, "0")} ${name}${advice}`);
  }
  return error && `I2C: ${asText(error)}`;
}

/** Prints the rows that need the hub's help, and gives the problems that they show. */
async function examine(hub: Hub, options: DoctorOptions): Promise<(string | undefined)[]> {
  type Memory = { free: number; total: number; blocksize: number };
  const found = await survey(hub);
  const { freeBytes, trashBytes, totalBytes } = found.storage;
  row("Program", describeProgram(found));
  row("Storage", `${freeBytes + trashBytes} of ${totalBytes} bytes free`);
  const running = await hub.evaluate<Memory>(MEMORY);
  row("Flags", (await hub.evaluate<string>("E.getErrorFlags().join(', ')")) || "none");
  await hub.stop();
  const { free, total, blocksize } = await hub.evaluate<Memory>(MEMORY);
  row(
    "Memory",
    `${total} blocks of ${blocksize} bytes: ${running.free} free as found, ${free} with no program`,
  );
  row(
    "Speed",
    `${await hub.evaluate<number>(PASSES_PER_SECOND)} passes a second of x = x * 0.5 + i`,
  );
  const i2cProblem = await reportI2c(hub, options);
  await withProgress("Restarting the hub", () => startStored(hub));
  const damaged = found.loads && !found.whole;
  return [i2cProblem, damaged ? "The stored program is damaged. Upload it again." : undefined];
}

/** Runs `robot-tools doctor`. After the report it throws a `UserError` if anything is wrong. */
export async function runDoctor(options: DoctorOptions, desk: Desk): Promise<void> {
  const port = options.port ?? (await choosePort(desk));
  row("Tools", `${packageName} ${manifest.version}`);
  row("Computer", `Node ${process.version}, ${process.platform} ${release()} ${process.arch}`);
  row("Port", port);
  const hub = await withProgress("Waiting for an answer", () =>
    Hub.connect(port, baudRateOf(options.board)),
  );
  try {
    const { board, firmware, serial } = hub.identity;
    row("Board", board === INTERPRETER ? `${board} (the interpreter, not a board)` : board);
    row("Firmware", `Espruino ${firmware}`);
    const warning = firmwareWarning(hub.identity);
    if (warning) row("Warning", warning);
    if (serial !== port) row("Serial", serial);
    const supported = [INTERPRETER, ...boardNames].includes(board);
    const tooOld = firmwareProblem(firmware);
    const problems = [
      supported
        ? options.board && boardProblem(hub.identity, options.board)
        : `Programs cannot be built for ${board}, only for ${boardNames.join(", ")}.`,
      ...(tooOld ? [tooOld] : await examine(hub, options)),
    ].filter(Boolean);
    if (problems.length) throw new UserError(problems.join("\n"));
  } finally {
    await hub.link.close();
  }
}

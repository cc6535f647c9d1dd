import fs from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type * as Terser from "terser";
import { digest } from "../../compiler/cache/digest.ts";
import { cached } from "../../compiler/cache/store.ts";
import { UserError } from "../../support/user-error.ts";
import { flatMicros } from "../cost/meter.ts";
import type { Json } from "../device.ts";
import { Crashed, Stuck, type Engine, type EngineOptions } from "./engine.ts";
import { hasEnded, launch, launchedIn } from "./launcher.ts";
import { shimFunction, shimLoader } from "./shim.ts";
import { beginWatch, endWatch, wasKilled } from "./stall-guard.ts";

const { O_NONBLOCK, O_RDONLY, O_WRONLY } = fs.constants;
const START_TIMEOUT_MS = 30_000;
const NEWLINE = 10;
/** A frame of a stack trace, with its piece of code. */
const FRAME = /^ {4}at .*\n(?:\.{3})?(.*?)(?:\.{3})?\n *\^\n/gm;

let shim: string | undefined;
const running = new Set<EspruinoEngine>();
const received = Buffer.alloc(65536);

/** The shim, with short names and no comments, as the interpreter reads both at every call. */
function shortShim(): string {
  const main = shimFunction("interpreter", "settings, loadShim");
  const source = `${main}(SETTINGS, function (engine) { return ${shimLoader()}(engine, global); });`;
  const options = { compress: false, format: { ascii_only: true } } as const;
  return cached(digest(source, options), () => {
    const terser: typeof Terser = createRequire(import.meta.url)("terser");
    return terser.minify_sync(source, options).code!;
  });
}

function bootScript(settings: Json): string {
  shim ??= shortShim();
  return "echo(0);\n" + shim.replace("SETTINGS", () => JSON.stringify(settings)) + "\n";
}

/** JSON with `\x` escapes: a `\u` would make the interpreter treat the bytes as Unicode text. */
function encode(message: Json[]): string {
  const text = JSON.stringify(message).replace(/\\u00(..)|\\.|[^ -~]/g, (match, hex?: string) => {
    if (match.length === 2) return match;
    return "\\x" + (hex ?? (match.charCodeAt(0) & 255).toString(16).padStart(2, "0"));
  });
  return 1_000_000 + text.length + text;
}

function decode(text: string): Json[] {
  try {
    return JSON.parse(text);
  } catch {
    // An interpreter that is out of stack or memory leaves gaps in what it writes.
    throw new Crashed();
  }
}

function closeAll(): void {
  for (const engine of running) engine.close();
}

/** Runs a program on the real interpreter, which waits on a FIFO for each pass of its main loop. */
export class EspruinoEngine implements Engine {
  /** The µs that each firmware call and callback takes, or 0 for the times of a free processor. */
  stepMicros = 0;
  /** Whether the interpreter has failed in an exchange. */
  hasCrashed = false;

  private folder?: string;
  private pid = 0;
  /** Whether its process is over. One that has crashed may only be talking nonsense. */
  private isGone = false;
  private input = -1;
  private output = -1;

  constructor(
    private readonly options: EngineOptions,
    private readonly interpreter: string,
    private readonly runFrom?: "storage" | "ram",
  ) {}

  start(): void {
    if (!running.size) process.once("exit", closeAll);
    running.add(this);
    const folder = (this.folder = fs.mkdtempSync(join(tmpdir(), "robot-tools-sim-")));
    fs.writeFileSync(join(folder, "program.js"), this.options.code, "latin1");
    fs.writeFileSync(
      join(folder, "boot.js"),
      bootScript({ board: this.options.board, runFrom: this.runFrom, flat: flatMicros }),
    );
    launch(this.interpreter, folder);
    this.connect(folder);
    this.serve(START_TIMEOUT_MS / 1000);
    // Unless the program runs from Storage, nothing is left behind even if this process is killed.
    if (!fs.existsSync(join(folder, "espruino.flash"))) fs.rmSync(folder, { recursive: true });
  }

  run(pass: Json[]): void {
    this.send(pass);
    this.serve(this.options.stuckSeconds);
  }

  /**
   * Runs up to the next batch of the shim's messages, and returns that.
   * @param readings What the clock is to show each time that the program reads it on the way.
   */
  exchange(message: Json[], readings: number[]): Json[] {
    this.send(message, readings.toReversed());
    beginWatch(this.pid, this.options.stuckSeconds);
    try {
      return this.read();
    } catch (error) {
      this.hasCrashed = true;
      throw error;
    } finally {
      endWatch();
    }
  }

  readMemory(address: number, length: number): Buffer | undefined {
    const bytes = Buffer.alloc(length);
    let file: number | undefined;
    try {
      file = fs.openSync(`/proc/${this.pid}/mem`, O_RDONLY);
      return fs.readSync(file, bytes, 0, length, address) === length ? bytes : undefined;
    } catch {
      return undefined;
    } finally {
      if (file !== undefined) fs.closeSync(file);
    }
  }

  close(): void {
    if (!running.delete(this)) return;
    if (!running.size) process.off("exit", closeAll);
    this.kill();
    for (const file of [this.input, this.output]) if (file >= 0) fs.closeSync(file);
    if (this.folder) fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Opens both FIFOs without ever blocking on a program that is not an interpreter. */
  private connect(folder: string): void {
    const [toHub, fromHub] = [join(folder, "in"), join(folder, "out")];
    this.pid = this.whenReady(() => launchedIn(folder));
    const placeholder = this.whenReady(() => tryOpen(fromHub, O_RDONLY));
    try {
      const probe = this.whenReady(() => tryOpen(toHub, O_WRONLY));
      this.output = fs.openSync(toHub, O_WRONLY);
      this.input = fs.openSync(fromHub, O_RDONLY);
      fs.closeSync(probe);
    } finally {
      fs.closeSync(placeholder);
    }
  }

  private kill(): void {
    try {
      // The id of a process that has ended may be given to another.
      if (this.pid && !this.isGone) process.kill(this.pid, "SIGKILL");
    } catch {
      // It has just ended.
    }
  }

  private whenReady(attempt: () => number | undefined): number {
    const deadline = Date.now() + START_TIMEOUT_MS;
    let found: number | undefined;
    while ((found = attempt()) === undefined) {
      if (Date.now() > deadline || (this.pid && hasEnded(this.pid))) {
        throw new UserError(
          `${this.interpreter} did not start as an Espruino interpreter. Check ESPRUINO_BIN.`,
        );
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
    return found;
  }

  private send(message: Json[], timing: number | number[] = this.stepMicros): void {
    try {
      fs.writeSync(this.output, encode([...message, timing]), null, "latin1");
    } catch (error) {
      // The next read tells why the interpreter is gone.
      if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    }
  }

  /** Answers the shim until its pass is over. */
  private serve(limitSeconds: number): void {
    beginWatch(this.pid, limitSeconds);
    try {
      for (let reply; (reply = this.options.receive(this.read()));) this.send(reply);
    } finally {
      endWatch();
    }
  }

  /** A served hub's traces are printed as they are, so the shim's frames must not be in them. */
  private tidy(batch: Json[]): Json[] {
    for (let index = 1; this.options.sources && index < batch.length; index += 3) {
      if (batch[index] !== "uncaught") continue;
      const args = batch[index + 1] as string[];
      args[1] = args[1].replace(FRAME, (frame, code: string) =>
        shim!.includes(code) || code.includes('"].script.') ? "" : frame,
      );
    }
    return batch;
  }

  private read(): Json[] {
    let text = "";
    for (;;) {
      const count = fs.readSync(this.input, received, 0, received.length, null);
      if (!count) {
        this.isGone = true;
        throw wasKilled(this.pid) ? new Stuck() : new Crashed();
      }
      text += received.toString("latin1", 0, count);
      if (received[count - 1] === NEWLINE) return this.tidy(decode(text));
    }
  }
}

/** Gives nothing while the FIFO has yet to be made, or has no reader for a writer. */
function tryOpen(fifo: string, mode: number): number | undefined {
  try {
    return fs.openSync(fifo, mode | O_NONBLOCK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENXIO") return undefined;
    throw error;
  }
}

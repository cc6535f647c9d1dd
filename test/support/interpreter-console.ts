import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { findInterpreter } from "../../tools/support/interpreter.ts";
import { hasPty, openPty } from "./pty.ts";

const DEADLINE_MS = 100_000;

/**
 * The real interpreter, from power-on to power-off. Data is one character a byte.
 *
 * Its console is moved to a pty where there is one. From standard input, a thread adds each byte to
 * the event queue's last entry with no lock, which on a busy computer now and then wrecks the queue.
 * From a pty it adds whole entries.
 */
export class InterpreterConsole extends EventEmitter<{ data: [string] }> {
  /** What came by each way. The end of the first can arrive after the start of the second. */
  private readonly heard = { stdout: "", pty: "" };
  private isOn = true;
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly ended: Promise<unknown>;
  private readonly pty?: ReturnType<typeof openPty>;

  /**
   * @param folder Holds its flash.
   * @param typed Waits at the console as it boots.
   */
  constructor(folder: string, typed = "", interpreter = findInterpreter()!) {
    super();
    let hasMoved = false;
    const hearFrom = (way: "stdout" | "pty") => (bytes: string) => {
      if (!this.isOn) return;
      hasMoved ||= way === "pty";
      this.heard[way] += bytes;
      this.emit("data", way === "stdout" && hasMoved ? "" : bytes);
    };
    this.process = spawn(interpreter, { cwd: folder });
    this.ended = once(this.process, "exit");
    this.process.stdout.setEncoding("latin1").on("data", hearFrom("stdout"));
    const stdin = this.process.stdin.on("error", () => {});
    stdin.write(typed, "latin1");
    this.pty = hasPty ? openPty(hearFrom("pty")) : undefined;
    void this.pty?.path.then((path) =>
      stdin.write(`\x10Serial1.setup(115200,{path:"${path}"});Serial1.setConsole()\n`),
    );
  }

  get printed(): string {
    return this.heard.stdout + this.heard.pty;
  }

  forgetPrinted(): void {
    Object.assign(this.heard, { stdout: "", pty: "" });
  }

  write(bytes: string): void {
    if (this.pty) this.pty.write(bytes);
    else this.process.stdin.write(bytes, "latin1");
  }

  /** Waits until `condition` gives something, and gives that. */
  async until<Value>(condition: () => Value): Promise<NonNullable<Value>> {
    const signal = AbortSignal.timeout(DEADLINE_MS);
    while (!condition()) {
      await once(this, "data", { signal }).catch(() => {
        throw new Error(`Waited in vain after ${JSON.stringify(this.printed.slice(-600))}`);
      });
    }
    return condition()!;
  }

  /** Cuts the power. */
  async close(): Promise<void> {
    this.isOn = false;
    this.process.kill("SIGKILL");
    this.pty?.close();
    await this.ended;
  }
}

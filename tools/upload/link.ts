import { fork, type ChildProcess } from "node:child_process";
import { EventEmitter } from "node:events";
import { join } from "node:path";
import { packageRoot } from "../support/package-root.ts";
import { UserError } from "../support/user-error.ts";
import { explainRefusal, parsePort } from "./ports.ts";

/** What the port's process is told. */
type PortCommand =
  | { kind: "open"; baudRate: number }
  | { kind: "write" | "evaluate"; bytes: string }
  | { kind: "reset" | "close" };

/** What the port's process reports. */
type PortEvent =
  | { kind: "ready" | "opened" | "lost" }
  | { kind: "refused"; reason: string }
  | { kind: "output" | "reply"; bytes: string };

const PORT_PROCESS = join(packageRoot, "tools/upload/port-process.js");
const START_MS = 30_000;
const OPEN_MS = 4000;
/** After this long, a port's process that has not ended by itself is killed. */
const CLOSE_MS = 1000;
const MAX_HEARD_BYTES = 65_536;

/** An open port. Data is one character a byte. */
export class Link extends EventEmitter<{ output: [string]; reply: [string]; change: [] }> {
  /** The last 64 kB that the hub printed. Set it to "" to listen afresh. */
  heard = "";
  /** Whether the port has gone away. */
  lost = false;
  private state: "starting" | "ready" | "opened" = "starting";
  private refusal?: string;
  private readonly child: ChildProcess;
  private readonly ended: Promise<unknown>;

  private constructor(
    /** As the user named it. */
    readonly port: string,
    readonly baudRate: number,
  ) {
    super();
    this.child = fork(PORT_PROCESS, [JSON.stringify(parsePort(port))], {
      execArgv: [],
      // Reading these can take longer than the rest of Node's start, and no port uses them.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    this.child.on("message", (event: PortEvent) => this.receive(event));
    this.ended = new Promise((resolve) => this.child.on("exit", resolve).on("error", resolve));
    void this.ended.then(() => this.receive({ kind: "lost" }));
  }

  /** Opens a serial path or `tcp://host:port`, or throws a `UserError` that says why not. */
  static async open(port: string, baudRate: number): Promise<Link> {
    const link = new Link(port, baudRate);
    await link.until(() => link.state === "ready" || link.lost, START_MS);
    link.send({ kind: "open", baudRate });
    await link.until(() => link.state === "opened" || link.lost || !!link.refusal, OPEN_MS);
    if (link.state === "opened") return link;
    const reason = link.refusal ?? (link.lost ? "its driver crashed" : "ETIMEDOUT");
    await link.close();
    throw new UserError(explainRefusal(port, reason));
  }

  /** Types at the hub's console. */
  write(bytes: string): void {
    this.send({ kind: "write", bytes });
  }

  /** Sends an expression as a packet. Its value comes as a `reply` event. */
  sendExpression(bytes: string): void {
    this.send({ kind: "evaluate", bytes });
  }

  /** Does what an ESP32 board's reset button does. Other boards, and TCP, take no notice. */
  pulseReset(): void {
    this.send({ kind: "reset" });
  }

  /** Waits up to `ms` for `condition`, and says whether it came true. Throws if the port goes away. */
  async until(condition: () => boolean, ms?: number): Promise<boolean> {
    let late = false;
    // What arrived while this process was busy is read before the time counts as up.
    const expire = (): void => {
      late = true;
      this.emit("change");
    };
    const timer = ms === undefined ? undefined : setTimeout(() => setImmediate(expire), ms);
    try {
      while (!condition()) {
        if (this.lost) throw this.lostError();
        if (late) return false;
        await new Promise<void>((resolve) => this.once("change", resolve));
      }
      return true;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Lets `ms` pass. Throws if the port goes away. */
  async pause(ms: number): Promise<void> {
    await this.until(() => false, ms);
  }

  /** Frees the port, and leaves the board running. */
  async close(): Promise<void> {
    this.send({ kind: "close" });
    const timer = setTimeout(() => this.child.kill("SIGKILL"), CLOSE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private lostError(): UserError {
    return new UserError(
      `The link to ${this.port} was lost. Check the cable and the board's power.`,
    );
  }

  private send(command: PortCommand): void {
    // A process that has ended is reported as a lost port.
    this.child.send(command, () => {});
  }

  private receive(event: PortEvent): void {
    if (event.kind === "output") {
      this.heard = (this.heard + event.bytes).slice(-MAX_HEARD_BYTES);
      this.emit("output", event.bytes);
    } else if (event.kind === "reply") this.emit("reply", event.bytes);
    else if (event.kind === "refused") this.refusal = event.reason;
    else if (event.kind === "lost") this.lost = true;
    else this.state = event.kind;
    this.emit("change");
  }
}

import { fork, type ChildProcess } from "node:child_process";
import { statSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { SimulationOptions } from "../sim/simulation.ts";
import { UserError } from "../support/user-error.ts";
import { FileWatcher } from "../support/watch-files.ts";
import type { Program } from "../upload/upload.ts";
import type { Frame, PlayerCommand, Status } from "./page/protocol.ts";

/** What is simulated, and how. */
export interface WorkerSettings extends Pick<
  SimulationOptions,
  "engine" | "seed" | "loss" | "cpu"
> {
  target: string;
  /** The time from one frame to the next, in ms, up to 100. Default: 30 frames a second. */
  frameMs?: number;
}

/** What the worker is told. The simulation runs only while it is `watched`. */
export type Order = PlayerCommand | { type: "load" } | { type: "watched"; watched: boolean };

/** What the worker tells. */
export type Report =
  | Frame
  | { type: "alive" }
  | { type: "files"; files: string[] }
  | { type: "compiling"; isCompiling: boolean }
  | { type: "skipped" }
  | ({ type: "loaded"; programs?: Program[] } & Pick<Status, "warnings" | "error" | "wiring">)
  | { type: "failed"; error: string };

const WORKER = fileURLToPath(new URL("live/worker" + extname(import.meta.url), import.meta.url));
/** A worker that does not take up a new build within this time is replaced, unless it is compiling. */
export const ANSWER_MS = 2000;
/** A worker that is silent for this long is reported, but left alone: it may only be slow. */
const SILENCE_MS = 20_000;
const SILENT =
  "The simulation has not answered for a while. Unless the computer is only busy, look for an " +
  "endless loop in robot.config.ts.";
const MAX_UNSENT_ORDERS = 1000;
const SOURCE_FILE = /\.([jt]s|json)$/;

/** Keeps a robot built and running in a process of its own, and builds it again at each save. */
export class Supervisor {
  /** How the newest build went. */
  status: Status = { type: "status", building: true, warnings: [] };
  private readonly watcher = new FileWatcher(async (paths = new Set()) => this.saved(paths));
  private worker?: ChildProcess;
  private hasSpoken = false;
  private isCompiling = false;
  private files: string[] = [];
  private built?: Program[];
  private watched = false;
  private unsentOrders = 0;
  private openLoads = 0;
  private answerTimer?: NodeJS.Timeout;
  private silenceTimer?: NodeJS.Timeout;

  constructor(
    private readonly settings: WorkerSettings,
    private readonly onUpdate: (update: Frame | Status) => void,
  ) {
    this.watchFiles();
    this.load();
  }

  /** Says whether any page is open. */
  setWatched(watched: boolean): void {
    this.order({ type: "watched", watched: (this.watched = watched) });
  }

  obey(command: PlayerCommand): void {
    if (command.type === "restart" && this.status.error) this.load();
    else this.order(command);
  }

  /** The hubs' programs as they are saved. Throws a `UserError` while they are not built. */
  programs(): Program[] {
    if (this.status.building)
      throw new UserError("The robot is being built. Try again in a moment.");
    if (!this.built) throw new UserError("The robot does not build. Mend that first.");
    return this.built;
  }

  close(): void {
    this.watcher.close();
    this.endWorker();
  }

  private order(order: Order): void {
    // A hung worker reads nothing, and a page would fill its pipe without end.
    if (!this.worker || this.unsentOrders > MAX_UNSENT_ORDERS) return;
    this.unsentOrders++;
    // A worker that has gone is reported by its exit.
    this.worker.send(order, () => this.unsentOrders--);
  }

  private load(): void {
    this.built = undefined;
    this.setStatus({ building: true, error: undefined });
    if (!this.worker) this.startWorker();
    this.openLoads++;
    this.order({ type: "load" });
    if (!this.hasSpoken) return;
    const patienceMs = this.isCompiling ? SILENCE_MS : ANSWER_MS;
    this.answerTimer ??= setTimeout(() => {
      this.endWorker();
      this.load();
    }, patienceMs);
  }

  private startWorker(): void {
    const worker = (this.worker = fork(WORKER, [JSON.stringify(this.settings)]));
    const lost = (cause: unknown): void => {
      if (worker !== this.worker) return;
      this.endWorker();
      const error = `The simulation's process ended (${cause}). The terminal may say why.`;
      this.setStatus({ building: false, error });
    };
    worker.on("message", (report: Report) => worker === this.worker && this.take(report));
    worker.on("exit", (code, signal) => lost(signal ?? `exit code ${code}`)).on("error", lost);
    this.setWatched(this.watched);
  }

  private endWorker(): void {
    this.worker?.kill("SIGKILL");
    this.clearTimers();
    [this.worker, this.hasSpoken, this.openLoads] = [undefined, false, 0];
    this.isCompiling = false;
  }

  private clearTimers(): void {
    clearTimeout(this.answerTimer);
    clearTimeout(this.silenceTimer);
    this.answerTimer = undefined;
  }

  private take(report: Report): void {
    this.hasSpoken = true;
    this.clearTimers();
    this.silenceTimer = setTimeout(() => this.setStatus({ error: SILENT }), SILENCE_MS);
    if (this.status.error === SILENT) this.setStatus({ error: undefined });
    if (report.type === "frame") this.onUpdate(report);
    else if (report.type === "failed") this.setStatus({ error: report.error });
    else if (report.type === "compiling") this.isCompiling = report.isCompiling;
    else if (report.type === "skipped") this.openLoads--;
    else if (report.type === "files") {
      this.files = report.files.map((file) => resolve(file));
      this.watchFiles();
    } else if (report.type === "loaded") {
      const { error, warnings, wiring } = report;
      this.built = report.programs;
      this.watchFiles(error);
      this.setStatus({ building: --this.openLoads > 0, error, warnings, wiring });
    }
  }

  /** A config that fails to load has not told its files, but its error names the one at fault. */
  private watchFiles(error = ""): void {
    const target = resolve(this.settings.target);
    const isFolder = statSync(target, { throwIfNoEntry: false })?.isDirectory();
    const blamed = /^(.+?\.(?:[jt]s|json)):/.exec(error)?.slice(1) ?? [];
    this.watcher.watch([isFolder ? join(target, "any") : target, ...this.files, ...blamed]);
  }

  private saved(paths: Set<string>): void {
    // While nothing runs, any new file may be the cure.
    const isUnsure = this.status.error || this.status.building;
    const matters = (path: string): boolean =>
      isUnsure ? SOURCE_FILE.test(path) : this.files.includes(path);
    if ([...paths].some(matters)) this.load();
  }

  private setStatus(change: Partial<Status>): void {
    this.onUpdate((this.status = { ...this.status, ...change }));
  }
}

// What `robot-tools build` does, once or at every save.
import { existsSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { CONFIG_FILE, loadRobot, type Robot } from "../sim/config/robot.ts";
import { shownPath } from "../support/shown-path.ts";
import type { BoardName } from "../support/boards.ts";
import { UserError } from "../support/user-error.ts";
import { FileWatcher } from "../support/watch-files.ts";
import { buildHubs } from "../compiler/build.ts";
import { bundlePath, writeBundles } from "./output.ts";
import { withSlashes } from "../support/paths.ts";
import { reportOn, type HubReport } from "../compiler/report/index.ts";
import { measureBlocks } from "./measure.ts";
import { namedFiles } from "../compiler/typescript/named-files.ts";
import { createProgram, ownFiles } from "../compiler/typescript/program.ts";

type RobotHub = Robot["hubs"][number];

export interface BuildSettings {
  /** Default: `build` in the robot's folder. */
  out?: string;
  /** Replaces the board of every hub. */
  board?: BoardName;
  /** Whether the whole-program passes run. Default true. */
  optimise?: boolean;
}

/** The user's files that the program of `hub` is made of, and those that it misses. */
function sourcesOf({ program }: RobotHub): string[] {
  try {
    const files = ownFiles(createProgram([withSlashes(program)]));
    return [
      ...new Set([...namedFiles(program), ...files.map(({ fileName }) => resolve(fileName))]),
    ];
  } catch (error) {
    // A file that cannot be read is the build's to report.
    if (error instanceof UserError) return namedFiles(program);
    throw error;
  }
}

/** Every file of the user's that goes into `robot`. */
export function filesOf(robot: Robot): string[] {
  return [...robot.configFiles, ...robot.hubs.flatMap(sourcesOf)];
}

/** A robot that has been loaded, and the files that each of its hubs was last built from. */
class RobotBuild {
  private readonly sources = new Map<RobotHub, string[]>();
  private readonly folder: string;

  constructor(
    readonly robot: Robot,
    out: string | undefined,
  ) {
    this.folder = resolve(out ?? join(robot.folder, "build"));
  }

  /** Every file of the user's that is known to go into the robot. */
  files(): string[] {
    return [...this.robot.configFiles, ...[...this.sources.values()].flat()];
  }

  isOutput(path: string): boolean {
    return this.robot.hubs.some(({ name }) => bundlePath(this.folder, name) === path);
  }

  /** The hubs that have not been built, or have a file among `changed`. Finds their files anew. */
  affectedHubs(changed = new Set<string>()): RobotHub[] {
    const hubs = this.robot.hubs.filter(
      (hub) => this.sources.get(hub)?.some((file) => changed.has(file)) ?? true,
    );
    for (const hub of hubs) this.sources.set(hub, sourcesOf(hub));
    return hubs;
  }

  /** Builds and writes the bundles of `hubs`. Memory is measured only if `measure` is set. */
  async build(hubs: RobotHub[], measure: boolean): Promise<HubReport[]> {
    const bundles = await buildHubs(hubs);
    writeBundles(bundles, this.folder, this.files());
    const built = hubs.map((hub, index) => ({ ...hub, bundle: bundles[index] }));
    const measured = measure ? measureBlocks({ ...this.robot, hubs: built }) : undefined;
    return built.map(({ name, program, bundle }) => {
      const blocks = measured?.blocks.get(name);
      const measurement = blocks === undefined ? undefined : { blocks, by: measured!.by };
      return reportOn(
        bundle,
        { program, file: shownPath(bundlePath(this.folder, name)) },
        measurement,
      );
    });
  }
}

async function load(target: string, { out, board, optimise }: BuildSettings): Promise<RobotBuild> {
  return new RobotBuild(await loadRobot(target, { board, optimise }), out);
}

/** Builds every hub of the robot at `target`. Nothing is written unless all of them build. */
export async function buildTarget(target: string, settings: BuildSettings): Promise<HubReport[]> {
  const current = await load(target, settings);
  return current.build(current.affectedHubs(), true);
}

/** Builds the robot at `target`, and then at each save the hubs that it affects, until closed. */
export async function watchTarget(
  target: string,
  settings: BuildSettings,
  onBuilt: (outcome: HubReport[] | Error) => void,
): Promise<FileWatcher> {
  // A fault in the config is for the first build to report, so that a save can mend it.
  const config = [join(target, CONFIG_FILE), target].find(
    (path) => basename(path) === CONFIG_FILE && existsSync(path),
  );
  let current = config ? undefined : await load(target, settings);
  let hasFailed = false;

  /** After a failure any program may be the cure, even a new one, and so may a new folder. */
  function needsReload(path: string): boolean {
    if (!hasFailed) return !!current?.robot.configFiles.includes(path);
    if (/\.[jt]s$/.test(path)) return !current?.isOutput(path);
    // Not any file: this command's own output may be going to one.
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    return isFolder || !!current?.files().includes(path);
  }

  async function rebuild(changed?: Set<string>): Promise<void> {
    try {
      const reloads = changed ? [...changed].some(needsReload) : !current;
      if (reloads) current = await load(target, settings);
      if (!current) return;
      const hubs = current.affectedHubs(changed);
      if (!hubs.length) return;
      watcher.watch(current.files());
      // Measuring would hold up the next save.
      const reports = await current.build(hubs, !changed);
      hasFailed = false;
      onBuilt(reports);
    } catch (error) {
      hasFailed = true;
      onBuilt(error as Error);
    }
  }

  const watcher = new FileWatcher(rebuild);
  if (config) watcher.watch([config]);
  await watcher.run();
  return watcher;
}

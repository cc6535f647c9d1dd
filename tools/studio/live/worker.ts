// The process that builds and simulates. A config can hang it or end it, and the server lives on.
import { basename } from "node:path";
import { setTimeout } from "node:timers/promises";
import { configError } from "../../sim/config/config-loader.ts";
import { withFoundParts } from "../../sim/config/found-parts/index.ts";
import { withMeasurements } from "../../sim/config/measured.ts";
import { loadRobot, type Robot } from "../../sim/config/robot.ts";
import { buildRobot } from "../../sim/simulate.ts";
import type { BuiltRobot } from "../../sim/simulation.ts";
import { UserError } from "../../support/user-error.ts";
import type { PlayerCommand } from "../page/protocol.ts";
import type { Order, Report, WorkerSettings } from "../supervisor.ts";
import { reportsOf } from "./costs.ts";
import { Player } from "./player.ts";
import { wiringViews } from "./wiring.ts";

const FRAME_MS = 1000 / 30;
const IDLE_FRAME_MS = 200;

const { target, frameMs = FRAME_MS, ...options }: WorkerSettings = JSON.parse(process.argv[2]);
const player = new Player(options);
let watched = false;
let loading = Promise.resolve();
let waitingLoads = 0;

/** Resolves when the server has taken the report, so that none pile up. */
const report = (message: Report): Promise<unknown> =>
  new Promise((resolve) => process.send!(message, resolve));

function describe(error: unknown): string {
  return configError(error)?.message ?? String((error as Error)?.stack ?? error);
}

/** This runs none of the user's code, so it is worth waiting for, however long it takes. */
async function compile(robot: Robot): Promise<BuiltRobot> {
  await report({ type: "compiling", isCompiling: true });
  try {
    // TypeScript is slow to load, and a mistake in the config can be shown without it.
    const { filesOf } = await import("../../project/sources.ts");
    await report({ type: "files", files: filesOf(robot) });
    return await buildRobot(robot);
  } finally {
    await report({ type: "compiling", isCompiling: false });
  }
}

async function load(): Promise<void> {
  // Of the saves that came during a build, only the last needs one.
  waitingLoads--;
  if (waitingLoads) {
    await report({ type: "skipped" });
    return;
  }
  try {
    const robot = await withMeasurements(await loadRobot(target));
    let built = await compile(robot);
    if (!robot.configFiles.length) built = withFoundParts(robot, built);
    const reports = reportsOf(robot, built, options.engine === "espruino");
    const name = robot.configFiles.length ? basename(robot.folder) : robot.hubs[0].name;
    // Before the run, so that the run's models are the last that a config's parts make.
    const wiring = wiringViews(robot);
    player.load(name, built, reports);
    const warnings = new Set(built.hubs.flatMap(({ bundle }) => bundle.warnings));
    const programs = built.hubs.map(({ bundle }, index) => {
      const { blocks, measured } = reports[index];
      return { bundle, folder: robot.folder, peak: { blocks, measured } };
    });
    await report({ type: "loaded", warnings: [...warnings], programs, wiring });
  } catch (error) {
    await report({ type: "loaded", warnings: [], error: describe(error) });
  }
}

function obey(command: PlayerCommand): void {
  try {
    player.obey(command);
  } catch (error) {
    // A page can name a hub that a save has just removed.
    if (!(error instanceof UserError)) void report({ type: "failed", error: describe(error) });
  }
}

process.on("disconnect", () => {
  player.close();
  process.exit();
});
process.on("message", (order: Order) => {
  if (order.type === "load") {
    report({ type: "alive" });
    waitingLoads++;
    loading = loading.then(load);
  } else if (order.type === "watched") watched = order.watched;
  else obey(order);
});

for (let last = performance.now(); ;) {
  const start = performance.now();
  let frame;
  try {
    if (watched) player.advance(start - last);
  } catch (error) {
    await report({ type: "failed", error: describe(error) });
  }
  try {
    frame = watched ? player.frame() : undefined;
  } catch (error) {
    player.close();
    await report({ type: "failed", error: describe(error) });
  }
  await report(frame ?? { type: "alive" });
  last = start;
  const restMs = start + (frame ? frameMs : IDLE_FRAME_MS) - performance.now();
  await setTimeout(frame && player.isWinding ? 1 : Math.max(1, restMs));
}

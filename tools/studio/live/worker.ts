// The process that builds and simulates. A config can hang it or end it, and the server lives on.
import { basename } from "node:path";
import { setTimeout } from "node:timers/promises";
import { filesOf } from "../../project/sources.ts";
import { configError } from "../../sim/config/config-loader.ts";
import { loadRobot } from "../../sim/config/robot.ts";
import { buildRobot } from "../../sim/simulate.ts";
import { UserError } from "../../support/user-error.ts";
import type { Command } from "../page/protocol.ts";
import type { Order, Report, WorkerSettings } from "../supervisor.ts";
import { Player } from "./player.ts";

const FRAME_MS = 1000 / 30;
const IDLE_FRAME_MS = 200;

const { target, ...options }: WorkerSettings = JSON.parse(process.argv[2]);
const player = new Player(options);
let watched = false;
let loading = Promise.resolve();

/** Resolves when the server has taken the report, so that none pile up. */
const report = (message: Report): Promise<unknown> =>
  new Promise((resolve) => process.send!(message, resolve));

function describe(error: unknown): string {
  return configError(error)?.message ?? String((error as Error)?.stack ?? error);
}

async function load(): Promise<void> {
  try {
    const robot = await loadRobot(target);
    await report({ type: "files", files: filesOf(robot) });
    const built = await buildRobot(robot);
    player.load(robot.configFiles.length ? basename(robot.folder) : robot.hubs[0].name, built);
    const warnings = new Set(built.hubs.flatMap(({ bundle }) => bundle.warnings));
    await report({ type: "loaded", warnings: [...warnings] });
  } catch (error) {
    await report({ type: "loaded", warnings: [], error: describe(error) });
  }
}

function obey(command: Command): void {
  try {
    player.obey(command);
  } catch (error) {
    // A page can name a hub that a save has just removed.
    if (!(error instanceof UserError)) throw error;
  }
}

process.on("disconnect", () => {
  player.close();
  process.exit();
});
process.on("message", (order: Order) => {
  if (order.type === "load") {
    report({ type: "alive" });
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
  await setTimeout(Math.max(1, start + (frame ? FRAME_MS : IDLE_FRAME_MS) - performance.now()));
}

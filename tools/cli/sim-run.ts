import { setImmediate } from "node:timers/promises";
import { configError } from "../sim/config/config-loader.ts";
import { loadRobot } from "../sim/config/robot.ts";
import type { CpuSpeed } from "../sim/cost/speed.ts";
import type { EngineName } from "../sim/engines/engine.ts";
import { buildRobot } from "../sim/simulate.ts";
import { Simulation } from "../sim/simulation.ts";
import type { BoardName } from "../support/boards.ts";
import { UserError } from "../support/user-error.ts";
import { SimReport } from "./sim-report.ts";

/** The flags of `robot-tools sim`. */
export interface SimOptions {
  seconds?: number;
  seed: number;
  engine: EngineName;
  loss: number;
  cpu?: CpuSpeed;
  board?: BoardName;
  optimise: boolean;
  profile?: boolean;
  draw?: boolean;
  json?: boolean;
}

const SLICE_MS = 100;

function useColour(): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : !NO_COLOR && process.stdout.isTTY;
}

const tenths = (value: number): number => Math.round(10 * value) / 10;

function toJson(simulation: Simulation, { engine, seed, profile }: SimOptions): object {
  return {
    ok: simulation.ok,
    seconds: simulation.now / 1000,
    engine,
    seed,
    hubs: simulation.hubs.map((hub) => ({
      name: hub.name,
      board: hub.board,
      log: hub.log,
      faults: hub.faults,
      lostBytes: hub.lostBytes,
      loadPercent: tenths(hub.loadPercent),
      longestCallbackMs: tenths(hub.longestCallbackMs),
      startupMs: tenths(hub.startupMs),
      peakBlocks: hub.peakBlocks,
      profile: profile ? hub.profile() : undefined,
    })),
    faults: simulation.faults,
    warnings: simulation.warnings,
    devices: simulation.snapshot(),
  };
}

/** Carries out `robot-tools sim`. */
export async function runSimulation(target: string, options: SimOptions): Promise<void> {
  const { engine, seed, loss, cpu } = options;
  let simulation: Simulation | undefined;
  let report: SimReport | undefined;
  const warned = new Set<string>();
  const warn = ({ warnings }: Simulation): void => {
    for (const warning of warnings) if (!warned.has(warning)) console.error(warning);
    for (const warning of warnings) warned.add(warning);
  };
  try {
    const robot = await buildRobot(await loadRobot(target, options));
    simulation = new Simulation(robot, { engine, seed, loss, cpu });
    warn(simulation);
    if (!options.json) report = new SimReport(simulation, useColour());
    const endMs = (options.seconds ?? simulation.seconds) * 1000;
    while (!simulation.ended && simulation.now < endMs) {
      simulation.run(Math.min(SLICE_MS, endMs - simulation.now));
      report?.flush(simulation.now);
      if (options.draw) report?.draw();
      // Lets output reach a slow reader instead of piling up.
      await setImmediate();
    }
  } catch (error) {
    report?.flush(Infinity);
    if (typeof error === "string") throw new UserError(`The scenario or a device threw: ${error}`);
    throw configError(error) ?? error;
  } finally {
    simulation?.close();
  }
  if (report) report.summarise(engine, seed);
  else console.log(JSON.stringify(toJson(simulation, options), null, 2));
  if (options.profile) report?.listProfiles();
  warn(simulation);
  if (!simulation.ok) process.exitCode = 1;
}

import { setImmediate } from "node:timers/promises";
import type { Command } from "commander";
import { configError } from "../sim/config/config-loader.ts";
import type { EngineName } from "../sim/engines/engine.ts";
import { simulate, type Simulation } from "../sim/index.ts";
import { UserError } from "../support/user-error.ts";
import { numberParser, simulatingCommand } from "./options.ts";
import { SimReport } from "./sim-report.ts";

interface SimOptions {
  seconds?: number;
  seed: number;
  engine: EngineName;
  loss: number;
  draw?: boolean;
  json?: boolean;
}

const SLICE_MS = 100;

function useColour(): boolean {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : !NO_COLOR && process.stdout.isTTY;
}

function toJson(simulation: Simulation, { engine, seed }: SimOptions): object {
  return {
    ok: simulation.ok,
    seconds: simulation.now / 1000,
    engine,
    seed,
    hubs: simulation.hubs.map(({ name, board, log, faults, lostBytes }) => ({
      name,
      board,
      log,
      faults,
      lostBytes,
    })),
    faults: simulation.faults,
    devices: simulation.snapshot(),
  };
}

async function runSimulation(target: string, options: SimOptions): Promise<void> {
  const { engine, seed, loss } = options;
  let simulation: Simulation | undefined;
  let report: SimReport | undefined;
  try {
    simulation = await simulate(target, { engine, seed, loss });
    for (const warning of simulation.warnings) console.error(warning);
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
  if (!simulation.ok) process.exitCode = 1;
}

/** Adds `sim` to the command line. */
export function addSimCommand(program: Command): void {
  simulatingCommand(program, "sim")
    .description("run every hub of a robot in the simulator")
    .option(
      "--seconds <n>",
      "simulated time (default: the robot's own, or 10)",
      numberParser((value) => value > 0 && value < Infinity, "a number above 0"),
    )
    .option("--draw", "show lights and displays each time they change")
    .option("--json", "print one JSON value instead")
    .action(runSimulation);
}

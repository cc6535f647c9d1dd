import { setImmediate } from "node:timers/promises";
import { configError } from "../sim/config/config-loader.ts";
import type { FoundRobot } from "../sim/config/found-parts/index.ts";
import { withMeasurements } from "../sim/config/measured.ts";
import { loadRobot } from "../sim/config/robot.ts";
import type { CpuSpeed } from "../sim/cost/speed.ts";
import type { EngineName } from "../sim/engines/engine.ts";
import { buildRobot } from "../sim/simulate.ts";
import { Simulation, type BuiltRobot } from "../sim/simulation.ts";
import { Storms, type StormReport } from "../sim/storm/storm.ts";
import type { BoardName } from "../support/boards.ts";
import { withProgress } from "../support/progress.ts";
import { UserError } from "../support/user-error.ts";
import { describeStorm, SimReport, useColour } from "./sim-report.ts";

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
  faults?: boolean;
  storms?: number;
  serve?: boolean;
  port?: number;
  draw?: boolean;
  json?: boolean;
}

const SLICE_MS = 100;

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
    devices: simulation.snapshot(),
  };
}

/** Pins that the program drives to no effect, most often because their numbers are mixed up. */
function wiringWarnings({ hubs }: Simulation): string[] {
  return hubs
    .filter(({ unwiredPins }) => unwiredPins.length)
    .map(
      ({ name, unwiredPins }) =>
        `${name}: The program drives ${unwiredPins.map((gpio) => "D" + gpio).join(", ")}, with ` +
        "nothing wired there. Check the pin numbers, or list what is there under `devices` in " +
        "robot.config.ts.",
    );
}

/** Advances to `endMs` in slices, and calls `afterSlice` after each. */
async function advance(
  simulation: Simulation,
  endMs: number,
  afterSlice: () => void,
): Promise<void> {
  while (!simulation.ended && simulation.now < endMs) {
    simulation.run(Math.min(SLICE_MS, endMs - simulation.now));
    afterSlice();
    // Lets output reach a slow reader instead of piling up.
    await setImmediate();
  }
}

async function runOnce(
  robot: BuiltRobot & Partial<FoundRobot>,
  options: SimOptions,
): Promise<boolean> {
  const { engine, seed, loss, cpu } = options;
  const storm = options.faults
    ? await withProgress("Simulating a calm run to compare with", () =>
        new Storms(robot, { engine, loss, cpu }).prepare(seed),
      )
    : undefined;
  const simulation = storm?.simulation ?? new Simulation(robot, { engine, seed, loss, cpu });
  const endMs = storm?.endMs ?? (options.seconds ?? simulation.seconds) * 1000;
  const report = options.json ? undefined : new SimReport(simulation, useColour());
  const early = simulation.warnings;
  for (const warning of early) console.error(warning);
  try {
    if (report) {
      await advance(simulation, endMs, () => {
        report.flush(simulation.now);
        if (options.draw) report.draw();
      });
    } else {
      await withProgress("Simulating", (update) =>
        advance(simulation, endMs, () =>
          update(`Simulating, at ${Math.floor(simulation.now / 1000)} of ${endMs / 1000} s`),
        ),
      );
    }
  } finally {
    report?.flush(Infinity);
    simulation.close();
  }
  const outcome = storm?.finish();
  const warnings = [...simulation.warnings, ...wiringWarnings(simulation)];
  if (report) report.summarise(engine, seed);
  else
    console.log(JSON.stringify({ ...toJson(simulation, options), warnings, ...outcome }, null, 2));
  if (robot.found) report?.listParts(robot.found);
  else report?.listDevices();
  if (options.profile) report?.listProfiles();
  for (const warning of warnings) if (!early.includes(warning)) console.error(warning);
  return simulation.ok;
}

async function runStorms(robot: BuiltRobot, count: number, options: SimOptions): Promise<boolean> {
  const { engine, loss, cpu } = options;
  const storms = new Storms(robot, { engine, loss, cpu });
  const reports: StormReport[] = [];
  while (reports.length < count) {
    const report = await withProgress(`Storm ${reports.length + 1} of ${count}`, () =>
      storms.run(options.seed + reports.length),
    );
    reports.push(report);
    if (!options.json && report.violations.length) console.log(describeStorm(report));
    await setImmediate();
  }
  const passed = reports.filter(({ violations }) => !violations.length).length;
  const ok = passed === count;
  if (options.json) console.log(JSON.stringify({ ok, engine, storms: reports }, null, 2));
  else {
    const advice = ok ? "" : " To watch one, run it with --faults and its --seed.";
    console.log(`The robot came through ${passed} of ${count} storms.${advice}`);
  }
  return ok;
}

/** Carries out `robot-tools sim`. */
export async function runSimulation(target: string, options: SimOptions): Promise<void> {
  try {
    const loaded = await withMeasurements(await loadRobot(target, options));
    let robot = await buildRobot(loaded);
    if (options.serve) return await (await import("./sim-serve.ts")).serveRobot(robot, options);
    if (!loaded.configFiles.length)
      robot = (await import("../sim/config/found-parts/index.ts")).withFoundParts(loaded, robot);
    const { storms } = options;
    const ok = await (storms ? runStorms(robot, storms, options) : runOnce(robot, options));
    if (!ok) process.exitCode = 1;
  } catch (error) {
    if (typeof error === "string") throw new UserError(`The scenario or a device threw: ${error}`);
    throw configError(error) ?? error;
  }
}

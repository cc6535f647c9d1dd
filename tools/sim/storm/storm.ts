// A storm gives a robot a few hiccups while its scenario plays. The scenario then waits, so that the
// robot has time to recover, and goes on. A calm run with the same wait shows what should happen.
import { Random } from "../core/random.ts";
import { PotentiometerModel } from "../devices/controls.ts";
import { Simulation, type BuiltRobot, type SimulationOptions } from "../simulation.ts";
import { judgeMixUp } from "./mix-ups.ts";
import { describeHiccup, LONGEST_HICCUP_MS, planStorm } from "./plan.ts";
import { Recording } from "./recording.ts";
import { judge } from "./verdict.ts";

/** Where the scenario waits, as a share of its length. Storms take these in turn. */
const PAUSES = [0.3, 0.55];
const LONGEST_SCENARIO_MS = 16_000;
const SHORTEST_STORM_MS = 3000;
/** The time to recover after the longest hiccup. A link that has jammed needs a restart. */
const RECOVERY_MS = { plain: 2000, linked: 15_000 };
/** How long the scenario goes on afterwards. */
const AFTERMATH_MS = 6000;

/** How long the sticks are let go at the end of the wait. */
const LET_GO_MS = 500;

/** How a robot came through one storm. */
export interface StormReport {
  /** Gives the same storm again. */
  seed: number;
  /** What it was given, in order, each with its time. */
  hiccups: string[];
  /** What it did wrong, ordinary faults included. Empty if it came through. */
  violations: string[];
}

/** A storm that is ready to run. */
export interface StormRun {
  simulation: Simulation;
  endMs: number;
  /** Call it once the simulation has reached `endMs`, or has ended. It adds to its faults. */
  finish(): StormReport;
}

interface Timetable {
  pauseMs: number;
  lastHiccupMs: number;
  resumeMs: number;
  endMs: number;
}

/** `simulation` as a scenario is to see it: with a clock that stands still during the pause. */
function paused(simulation: Simulation, { pauseMs, resumeMs }: Timetable): Simulation {
  const waitMs = resumeMs - pauseMs;
  const now = (): number => Math.max(Math.min(simulation.now, pauseMs), simulation.now - waitMs);
  const at: Simulation["at"] = (timeMs, action) =>
    simulation.at(timeMs > pauseMs ? timeMs + waitMs : timeMs, action);
  return new Proxy(simulation, {
    get: (_, name) => {
      if (name === "now") return now();
      const value = name === "at" ? at : Reflect.get(simulation, name);
      return typeof value === "function" ? value.bind(simulation) : value;
    },
  });
}

/** A remote that has restarted ignores a stick until it is let go, as its driver would soon do. */
function letGoOfSticks(simulation: Simulation, { resumeMs }: Timetable): void {
  for (const { model } of simulation.devices) {
    if (!(model instanceof PotentiometerModel)) continue;
    const atRest = model.position;
    simulation.at(resumeMs - LET_GO_MS, () => {
      const held = model.position;
      model.set(atRest);
      simulation.at(resumeMs, () => model.set(held));
    });
  }
}

/** Puts one robot through storms. They share their calm runs. */
export class Storms {
  private readonly calmRuns = new Map<string, Recording>();
  private mixUpViolations?: string[];

  /** @param options For every run. Each storm has a seed of its own. */
  constructor(
    private readonly robot: BuiltRobot,
    private readonly options: SimulationOptions = {},
  ) {}

  /** Runs the storm of this seed to its end. */
  run(seed: number): StormReport {
    const { simulation, endMs, finish } = this.prepare(seed);
    try {
      simulation.run(endMs);
      return finish();
    } finally {
      simulation.close();
    }
  }

  /** Sets up the storm of this seed, at time 0. Close its simulation afterwards. */
  prepare(seed: number): StormRun {
    // Only a run can tell whether the robot has links, and so how long it may take to recover.
    const { usesRadio, hasLinks } = this.calmRun(this.timetable(0, false));
    const timetable = this.timetable(Math.abs(seed) % PAUSES.length, hasLinks);
    const calm = this.calmRun(timetable);
    const simulation = this.simulate(timetable, seed);
    const stormy = new Recording(simulation);
    const { lastHiccupMs: lastMs, endMs } = timetable;
    const plan = planStorm(simulation, new Random(seed).fork("storm"), { lastMs, usesRadio });
    for (const hiccup of plan) {
      simulation.at(hiccup.atMs, () => {
        simulation.note("hiccup: " + describeHiccup(hiccup));
        for (const { target } of hiccup.victims)
          simulation.hiccup(target, hiccup.kind, hiccup.size);
      });
    }
    const mixUps = this.tryLookalikes(simulation, calm);
    const finish = (): StormReport => {
      // A run that a fault has ended early has nothing to compare.
      const isWhole = simulation.now >= endMs;
      const violations = isWhole ? judge({ calm, stormy, plan, endMs }) : [];
      for (const text of [...violations, ...mixUps]) simulation.fault(text);
      const hiccups = plan.map(
        (each) => `${(each.atMs / 1000).toFixed(3)} s: ${describeHiccup(each)}`,
      );
      return { seed, hiccups, violations: simulation.faults };
    };
    return { simulation, endMs, finish };
  }

  /** These runs have no hiccups, so all storms share them. */
  private tryLookalikes({ devices }: Simulation, calm: Recording): string[] {
    this.mixUpViolations ??= devices.flatMap(({ model }, index) => {
      if (!model.lookalike) return [];
      const usualLines = [...calm.hubs.values()].flatMap(({ log }) => log);
      const simulation = new Simulation(this.robot, { ...this.options, seed: 1 });
      try {
        return judgeMixUp(simulation, index, usualLines);
      } finally {
        simulation.close();
      }
    });
    return this.mixUpViolations;
  }

  private timetable(variant: number, hasLinks: boolean): Timetable {
    const lengthMs = Math.min(1000 * (this.robot.seconds ?? 10), LONGEST_SCENARIO_MS);
    const pauseMs = Math.round(PAUSES[variant] * lengthMs);
    const lastHiccupMs = Math.max(pauseMs, SHORTEST_STORM_MS);
    const resumeMs = lastHiccupMs + LONGEST_HICCUP_MS + RECOVERY_MS[hasLinks ? "linked" : "plain"];
    return { pauseMs, lastHiccupMs, resumeMs, endMs: resumeMs + AFTERMATH_MS };
  }

  private calmRun(timetable: Timetable): Recording {
    const key = JSON.stringify(timetable);
    if (!this.calmRuns.has(key)) {
      const simulation = this.simulate(timetable, 1);
      try {
        this.calmRuns.set(key, new Recording(simulation));
        simulation.run(timetable.endMs);
      } finally {
        simulation.close();
      }
    }
    return this.calmRuns.get(key)!;
  }

  private simulate(timetable: Timetable, seed: number): Simulation {
    const { robot, options } = this;
    const scenario = (simulation: Simulation): void =>
      robot.scenario?.(paused(simulation, timetable));
    const simulation = new Simulation({ ...robot, scenario }, { ...options, seed });
    letGoOfSticks(simulation, timetable);
    return simulation;
  }
}

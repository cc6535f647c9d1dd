import { join } from "node:path";
import { motorConstants, simulate, Floor, type EngineName } from "../../tools/sim/index.ts";
import { findInterpreter } from "../../tools/support/interpreter.ts";
import { packageRoot } from "../../tools/support/package-root.ts";
import { leaveOut, type Figures } from "../benchmark.ts";
import { measureTicks } from "../motion-speed.ts";
import { stepInstructions } from "../motion-step.ts";
import { misjudged, trackingError, wornMotor } from "../motion-tracking.ts";

const LATE_MS = 20;
/** The original's default gain, and those among which its best is looked for. */
const DEFAULT_KP = 1.2;
const OTHER_KPS = [3, 5, 8, 12, 16, 20, 25];

/** The original's control law on the worn motor. It is given a processor that costs nothing. */
function originalError(kp: number): Promise<number> {
  return trackingError({ motor: wornMotor, kp, cpu: "free" });
}

async function bestOriginal(): Promise<Figures> {
  let [bestKp, best] = [0, Infinity];
  for (const kp of OTHER_KPS) {
    const error = await originalError(kp);
    if (error < best) [bestKp, best] = [kp, error];
  }
  return { "motion.baselineBestRmsDeg": best, "motion.baselineBestKp": bestKp };
}

/** Finds the worst motor on the quick engine, and measures that one on `engine`. */
async function worstTrackingError(engine: EngineName): Promise<number> {
  let [worst, worstMotor] = [0, motorConstants.technicM];
  for (const motor of misjudged(motorConstants.technicM)) {
    const error = await trackingError({ motor, delayMs: LATE_MS });
    if (error > worst) [worst, worstMotor] = [error, motor];
  }
  return Math.max(worst, await trackingError({ motor: worstMotor, delayMs: LATE_MS, engine }));
}

/** How far from its start the robot of examples/square truly ends, in mm. */
async function squareError(engine: EngineName): Promise<number> {
  const sim = await simulate(join(packageRoot, "examples", "square"), { engine });
  try {
    sim.run(sim.seconds * 1000);
    const { log } = sim.hub("robot");
    if (!sim.ok || log.at(-1) !== "back at the start") {
      throw new Error(`The robot did not finish its square:\n${log.join("\n")}`);
    }
    const { x, y } = sim.shared(Floor).pose;
    return Math.hypot(x, y);
  } finally {
    sim.close();
  }
}

export async function measure(): Promise<Figures> {
  const interpreter = findInterpreter();
  const engine = interpreter ? "espruino" : "node";
  if (!interpreter)
    leaveOut("motion.servoNativeSpeedup and the cost of a tick", "ESPRUINO_BIN is not set");
  return {
    "motion.stepInstructions": await stepInstructions(),
    "motion.rmsDeg": await trackingError({ motor: wornMotor, engine }),
    "motion.rmsPresetDeg": await trackingError({ motor: "technicM" }),
    "motion.rmsSlowDeg": await trackingError({ motor: wornMotor, cpu: "slow" }),
    "motion.baselineRmsDeg": await originalError(DEFAULT_KP),
    ...(await bestOriginal()),
    "motion.rmsWorstDeg": await worstTrackingError(engine),
    "motion.squareErrorMm": await squareError(engine),
    ...(interpreter && (await measureTicks(interpreter))),
  };
}

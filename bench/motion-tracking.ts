// How closely one simulated motor follows a sine of 60 degrees and 2 s, at 50 ticks a second.
import { fileURLToPath } from "node:url";
import { buildHubs } from "../tools/compiler/build.ts";
import type { Bundle } from "../tools/compiler/bundle.ts";
import {
  dcMotor,
  motorConstants,
  type EngineName,
  type MotorConstants,
  type Part,
} from "../tools/sim/index.ts";
import type { MotorName } from "../tools/sim/devices/motion/physics.ts";
import { Simulation } from "../tools/sim/simulation.ts";

/** One run of the tracking procedure. */
export interface TrackingTrial {
  /** The motor as it really is. */
  motor: MotorName | MotorConstants;
  /** The motor that the program believes in. Default `technicM`. */
  preset?: MotorName;
  /** Proportional control alone with this gain, as the original has. Default: our regulation. */
  kp?: number;
  /** How late each duty reaches the motor, in ms. Default 0. */
  delayMs?: number;
  engine?: EngineName;
  /** Default `typical`. */
  cpu?: "free" | "typical" | "slow";
}

/** A Technic M motor as it might be in a robot: a tired battery, a load, and more friction. */
export const wornMotor: MotorConstants = {
  ...motorConstants.technicM,
  volts: 0.9 * motorConstants.technicM.volts,
  inertia: 1.5 * motorConstants.technicM.inertia,
  friction: 1.2 * motorConstants.technicM.friction,
};

const START_MS = 500;
const AMPLITUDE = 60;
const PERIOD_MS = 2000;
const SETTLED_MS = 2000;
const END_MS = 12_000;

const program = fileURLToPath(new URL("programs/motion-tracking.ts", import.meta.url));
let built: Promise<Bundle[]> | undefined;

/** The RMS of the target minus the true angle, in degrees, at each ms from 2 s to 12 s. */
export async function trackingError(trial: TrackingTrial): Promise<number> {
  const { preset = "technicM", kp, delayMs, engine, cpu } = trial;
  const part = dcMotor({
    model: trial.motor,
    driver: { forward: 4, reverse: 23 },
    encoder: { a: 18, b: 19 },
    delayMs,
  });
  const [bundle] = await (built ??= buildHubs([{ name: "hub", program, board: "ESP32" }]));
  let began = Infinity;
  let squares = 0;
  // The hub's clock runs ahead of the world's during a callback, and the motor keeps to it.
  const meter: Part = (hub) => {
    hub.clock.every(1, () => {
      const ms = hub.clock.now - began;
      if (ms < SETTLED_MS || ms >= END_MS) return;
      const target = AMPLITUDE * Math.sin((2 * Math.PI * ms) / PERIOD_MS);
      squares += (target - hub.device(part).angle) ** 2;
    });
    return { kind: "meter", snapshot: () => ({}) };
  };
  const hubs = [{ bundle, devices: { part, meter }, clockPpm: 0 }];
  const sim = new Simulation({ folder: process.cwd(), hubs }, { engine, cpu });
  try {
    sim.run(START_MS);
    sim.hub("hub").evaluate(`prepare("${preset}",${AMPLITUDE},${PERIOD_MS},${kp})`);
    sim.run(10);
    began = sim.hub("hub").evaluate<number>("begin()");
    sim.run(began + END_MS - sim.now);
    if (!sim.ok) throw new Error(sim.faults.join("\n"));
    return Math.sqrt(squares / (END_MS - SETTLED_MS));
  } finally {
    sim.close();
  }
}

/** `motor` with each of its six constants 20 % high or low, in all 64 ways. */
export function misjudged(motor: MotorConstants): MotorConstants[] {
  const entries = Object.entries(motor);
  return Array.from({ length: 2 ** entries.length }, (_, signs) =>
    Object.fromEntries(
      entries.map(([name, value], bit) => [name, value * ((signs >> bit) & 1 ? 1.2 : 0.8)]),
    ),
  ) as unknown as MotorConstants[];
}

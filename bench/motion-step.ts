// What one step of a Motor costs, by the simulator's count of the interpreter's instructions.
import { dcMotor, simulate } from "../tools/sim/index.ts";
import { wornMotor } from "./motion-tracking.ts";
import { assertOk, program } from "./simulated.ts";

const STEPS_PER_SECOND = 50;

/**
 * The instructions that a motor on a sine adds to each turn of a loop: the call, the reading, the
 * law and the write, and its share of the careful steps, the supervisor and the encoder's timer.
 */
export async function stepInstructions(): Promise<number> {
  const shaft = dcMotor({
    model: wornMotor,
    driver: { forward: 4, reverse: 23 },
    encoder: { a: 18, b: 19 },
  });
  const hubs = { hub: { program: program("motion-step"), devices: { shaft }, clockPpm: 0 } };
  const sim = await simulate({ version: 1, hubs });
  const perStep = (fromMs: number, seconds: number): number => {
    sim.run(fromMs - sim.now);
    const before = sim.hub("hub").instructions;
    sim.run(1000 * seconds);
    return (sim.hub("hub").instructions - before) / seconds / STEPS_PER_SECOND;
  };
  try {
    const loopAlone = perStep(700, 1);
    const withMotor = perStep(4000, 12);
    assertOk(sim);
    return withMotor - loopAlone;
  } finally {
    sim.close();
  }
}

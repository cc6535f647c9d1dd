// What one step of a Motor costs, by the simulator's count of the interpreter's instructions.
import { dcMotor, simulate } from "../tools/sim/index.ts";
import { wornMotor } from "./motion-tracking.ts";
import { assertOk, program } from "./simulated.ts";

const STEPS_PER_SECOND = 50;
const SETTLED_MS = 2000;
const SECONDS = 12;

async function instructionsPerTurn(name: string): Promise<number> {
  const shaft = dcMotor({
    model: wornMotor,
    driver: { forward: 4, reverse: 23 },
    encoder: { a: 18, b: 19 },
  });
  const hubs = { hub: { program: program(name), devices: { shaft }, clockPpm: 0 } };
  const sim = await simulate({ version: 1, hubs });
  try {
    sim.run(SETTLED_MS);
    const before = sim.hub("hub").instructions;
    sim.run(1000 * SECONDS);
    assertOk(sim);
    return (sim.hub("hub").instructions - before) / SECONDS / STEPS_PER_SECOND;
  } finally {
    sim.close();
  }
}

/**
 * The instructions that a motor on a sine adds to each turn of a loop: the call, the reading, the
 * law and the write, and its share of the careful steps, the supervisor and the encoder's timer.
 */
export async function stepInstructions(): Promise<number> {
  return (await instructionsPerTurn("motion-step")) - (await instructionsPerTurn("motion-loop"));
}

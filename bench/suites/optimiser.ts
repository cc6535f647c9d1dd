// What each pass of the optimiser gains on a few examples, as the passes are added one by one.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Target } from "../../tools/compiler/bundle.ts";
import { bundleProgram } from "../../tools/compiler/bundler.ts";
import { Inputs } from "../../tools/compiler/inputs.ts";
import { PASSES } from "../../tools/compiler/optimise/index.ts";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { Simulation } from "../../tools/sim/simulation.ts";
import { findInterpreter32 } from "../../tools/support/interpreter.ts";
import { withSlashes } from "../../tools/support/paths.ts";
import { leaveOut, type Figures } from "../benchmark.ts";

const EXAMPLES = fileURLToPath(new URL("../../examples", import.meta.url));
/** Robots of one hub each. */
const ROBOTS = ["line-follower", "square"];
const WARM_UP_MS = 1000;
const RUN_MS = 1000;

/** Folding and sweeping always run, as the other passes rest on them. */
const STAGES: [name: string, passes: Target["optimise"]][] = [
  ["off", false],
  ["folding", []],
  ...PASSES.map((pass, index): [string, string[]] => [pass, PASSES.slice(0, index + 1)]),
];

async function measureStage(example: string, optimise: Target["optimise"]): Promise<Figures> {
  const robot = await loadRobot(join(EXAMPLES, example));
  const [hub] = robot.hubs;
  const { name, board } = hub;
  const program = withSlashes(hub.program);
  const target = { board, folder: dirname(program), optimise };
  const { code } = await bundleProgram(program, target, new Inputs());
  const bundle = { name, board, code, map: "", warnings: [] };
  // On a processor that takes no time, every stage does the same work.
  const options = { cpu: "free", engine: "node", measureMemory: false } as const;
  const counted = new Simulation({ ...robot, hubs: [{ ...hub, bundle }] }, options);
  counted.run(WARM_UP_MS);
  const before = counted.hub(name).instructions;
  counted.run(RUN_MS);
  const figures: Figures = { Bytes: code.length };
  figures.Instructions = Math.round(counted.hub(name).instructions - before);
  counted.close();
  if (!findInterpreter32()) return figures;

  const measuring = { cpu: "free", measureMemory: true } as const;
  const measured = new Simulation({ ...robot, hubs: [{ ...hub, bundle }] }, measuring);
  measured.run(WARM_UP_MS + RUN_MS);
  figures.Blocks = measured.hub(name).blocksUsed()!;
  measured.close();
  return figures;
}

export async function measure(): Promise<Figures> {
  if (!findInterpreter32()) leaveOut("the optimiser's blocks", "ESPRUINO_BIN_32 is not set");
  const figures: Figures = {};
  for (const example of ROBOTS) {
    for (const [stage, passes] of STAGES) {
      for (const [unit, value] of Object.entries(await measureStage(example, passes))) {
        figures[`optimiser.${example}.${stage}${unit}`] = value;
      }
    }
  }
  return figures;
}

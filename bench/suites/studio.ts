// Whether an hour in studio grows the computer's memory, and what `plot` takes of a hub's.
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { loadRobot } from "../../tools/sim/config/robot.ts";
import { rcApp, simulate } from "../../tools/sim/index.ts";
import { buildRobot } from "../../tools/sim/simulate.ts";
import { Player } from "../../tools/studio/live/player.ts";
import { History } from "../../tools/studio/page/plots/history.ts";
import { findInterpreter32 } from "../../tools/support/interpreter.ts";
import { leaveOut, type Figures } from "../benchmark.ts";
import { assertOk, program } from "../simulated.ts";

const EXAMPLE = fileURLToPath(new URL("../../examples/rc-car", import.meta.url));
/** By then the plots hold as many points as they ever will. */
const WARM_UP_SECONDS = 600;
const HOUR_SECONDS = 3600;

function heapMegabytes(): number {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
  return process.memoryUsage().heapUsed / 1e6;
}

/** The simulation and the page's plots together, while the page drives the car. */
async function hourGrowth(): Promise<number> {
  const player = new Player({});
  const history = new History();
  player.load("rc-car", await buildRobot(await loadRobot(EXAMPLE)));
  player.obey({ type: "speed", speed: 10 });
  player.obey({ type: "drive", receiver: { hub: "car" } });
  let before = 0;
  for (let second = 0; second < HOUR_SECONDS; second++) {
    if (second === WARM_UP_SECONDS) before = heapMegabytes();
    player.obey({ type: "controls", packet: Array(11).fill(second % 100) });
    player.advance(100);
    for (const sample of player.frame()!.samples) history.add(sample);
  }
  const growth = heapMegabytes() - before;
  if (player.frame()!.ended || !history.seriesOf("duty")[0].values.at(-1))
    throw new Error("The car was not being driven at the end of the hour.");
  player.close();
  return growth;
}

async function blocksOf(name: string): Promise<number> {
  const simulation = await simulate(
    { version: 1, hubs: { hub: { program: program(name) } }, devices: { phone: rcApp() } },
    { measureMemory: true },
  );
  try {
    simulation.run(1500);
    assertOk(simulation);
    return simulation.hub("hub").blocksUsed()!;
  } finally {
    simulation.close();
  }
}

export async function measure(): Promise<Figures> {
  const figures: Figures = { "studio.hourGrowthMegabytes": await hourGrowth() };
  if (!findInterpreter32()) leaveOut("studio.plotBlocks", "ESPRUINO_BIN_32 is not set");
  else
    figures["studio.plotBlocks"] =
      (await blocksOf("receiver-plotting")) - (await blocksOf("receiver"));
  return figures;
}

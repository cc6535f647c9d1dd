// The load of a DriveBase whose wheels are LEGO motors, at its default speeds.
import { simulateSource } from "../../test/support/sim.ts";
import { LoadGauge } from "../../tools/sim/cost/load.ts";
import { legoHub, legoMotor } from "../../tools/sim/index.ts";
import type { Figures } from "../benchmark.ts";
import { assertOk } from "../simulated.ts";

const SEEDS = [1, 2, 3];
const MOVES_MS = 20_000;
/** By then it has reached its speed. */
const RAMP_MS = 2500;
const STEADY_MS = 5000;

const source = `
  import { LegoMotor, SmartHub } from "espruino-robot-tools/lego";
  import { DriveBase } from "espruino-robot-tools/motion";
  const hub = new SmartHub();
  const left = new LegoMotor(hub, "A", { direction: -1 });
  const right = new LegoMotor(hub, "B");
  await hub.connect();
  await left.ready();
  await right.ready();
  const base = new DriveBase(left, right, { wheelDiameter: 56, axleWidth: 120 });
  console.log(await base.straight(300), await base.turn(90), await base.straight(600));
  base.drive(200, 0);`;

export async function measure(): Promise<Figures> {
  const [moves, steady]: number[][] = [[], []];
  for (const seed of SEEDS) {
    const ports = { A: legoMotor(), B: legoMotor() };
    const devices = { ...ports, lego: legoHub({ ports }) };
    const simulation = await simulateSource({ hub: source }, { devices, seed });
    try {
      const hub = simulation.hub("hub");
      if (!simulation.runUntil(() => hub.log.includes("done done done"), MOVES_MS)) {
        throw new Error(`The base did not make its moves: ${hub.log.join(" ")}`);
      }
      simulation.run(RAMP_MS);
      moves.push(hub.loadPercent);
      // A gauge keeps its busiest second, so the steady state needs a new one.
      Object.assign(hub.chip, { load: new LoadGauge() });
      hub.chip.load.started(simulation.now, simulation.now);
      simulation.run(STEADY_MS);
      steady.push(hub.loadPercent);
      assertOk(simulation);
    } finally {
      simulation.close();
    }
  }
  return { "lego.movesPercent": Math.max(...moves), "lego.steadyPercent": Math.max(...steady) };
}

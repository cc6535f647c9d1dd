import assert from "node:assert/strict";
import { legoHub, legoMotor } from "../../tools/sim/index.ts";
import { exposing, runOn, started } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

/** One build for every test of LEGO devices. */
export const source = exposing({
  lego: "fromPoweredUpRemote, LegoColorSensor, LegoDistanceSensor, LegoForceSensor, LegoMotor, PoweredUpRemote, SmartHub",
  motion: "Mechanism, Stop",
  rc: "RCReceiver",
  board: "resumeMotors",
  helpers: "cancel",
});

/** A hub that has run `program` among these devices. */
export async function startAmong(engine, devices, program, { board, ...options } = {}) {
  const sim = await simulateSource({ esp: { source, board } }, { engine, devices, ...options });
  const esp = sim.hub("esp");
  sim.run(400);
  runOn(esp, program);
  /** Runs until a promise on the hub has settled, and gives its value or `rejected: ...`. */
  function settled(promise, limitMs = 10_000) {
    const outcome = started(esp, promise);
    for (let ms = 0; ms < limitMs && !outcome().length; ms += 50) sim.run(50);
    assert.equal(outcome().length, 1, `${promise} did not settle`);
    return outcome()[0];
  }
  return { sim, esp, settled };
}

/** A hub whose `hub` has just reached a LEGO hub, by default with a motor at each port. */
export async function startHub(
  engine,
  { devices = {}, board = undefined, cpu = undefined, ...options } = {},
) {
  const ports = options.ports ?? { A: legoMotor(), B: legoMotor(), C: legoMotor(), D: legoMotor() };
  const part = legoHub({ ...options, ports });
  const running = await startAmong(engine, { part, ...ports, ...devices }, "hub = new SmartHub()", {
    board,
    cpu,
  });
  assert.equal(running.settled("hub.connect()"), true);
  const models = Object.fromEntries(
    Object.keys(ports).map((name) => [name, running.sim.device(ports[name])]),
  );
  return { ...running, ...models, lego: running.sim.device(part) };
}

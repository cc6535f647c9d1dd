import assert from "node:assert/strict";
import type { Hub, Simulation } from "../../tools/sim/index.ts";
import { runOn, started } from "./library.ts";

/** Asserts that two loops that each await `call` over and over leave the timers their turn. */
export function assertYields(sim: Simulation, hub: Hub, call: string): void {
  runOn(
    hub,
    `global.turns = 0; global.turnsAtTimer = undefined;
     setTimeout(function () { turnsAtTimer = turns; }, 1);
     function loop() { if (turnsAtTimer === undefined && ++turns < 40) (${call}).then(loop, loop); }
     loop(); loop()`,
  );
  sim.run(400);
  const turns = hub.evaluate<number>("turnsAtTimer");
  assert.ok(turns < 10, `${call} went round ${turns} times before a timer ran`);
}

/** Cancels `call` at once, asserts that it then settles promptly, and gives its result. */
export function cancelled(sim: Simulation, hub: Hub, call: string): unknown {
  const outcome = started(hub, `task = ${call}`);
  runOn(hub, "cancel(task)");
  sim.run(100);
  assert.equal(outcome().length, 1, `${call} did not end when it was cancelled`);
  return outcome()[0];
}

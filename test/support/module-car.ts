import assert from "node:assert/strict";
import { rcApp, servo, type Simulation, type SimulationOptions } from "../../tools/sim/index.ts";
import { simulateSource } from "./sim.ts";

/** Plain JavaScript on the stand-alone modules. */
export const CAR = `
var Servo = require("robot-motion").Servo;
var rc = require("robot-rc");
var scale = require("robot-helpers").scale;

var steering = new Servo(4);
var remote = new rc.RCReceiver({ name: "car" });
remote.on("state", function () {
  steering.angle(scale(remote.controllerState(rc.L_STICK_HOR), [0, 100], [0, 45]));
});
remote.on("active", function () { console.log("under remote control"); });
`;

/** Runs a hub that has some form of {@link CAR}, and checks that a phone can steer it. */
export async function driveCar(
  hub: { code: string; files?: Record<string, string> },
  options: SimulationOptions,
): Promise<Simulation> {
  const [steering, phone] = [servo({ pin: 4 }), rcApp({ connectTo: "car" })];
  const sim = await simulateSource(
    { car: { ...hub, devices: { steering } } },
    { ...options, devices: { phone } },
  );
  sim.device(phone).set({ leftX: 100 });
  sim.run(3000);
  assert.deepEqual([sim.faults, sim.hub("car").log], [[], ["under remote control"]]);
  // One step of the PWM is nearly 2 degrees.
  assert.ok(Math.abs(sim.device(steering).angle - 45) < 2);
  return sim;
}

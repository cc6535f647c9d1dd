import { checkFinite } from "../../support/checks.ts";

/** A duty or speed for each of four wheels, in percent. Positive rolls the robot forward. */
export type MecanumWheels = [
  frontLeft: number,
  frontRight: number,
  backLeft: number,
  backRight: number,
];

/**
 * Mixes three motions, each -100 to 100, for mecanum wheels whose top rollers form an X. If a wheel
 * would need over 100, all four are scaled down alike, which keeps the direction of travel.
 */
export function mecanumMix(forward: number, right: number, clockwise: number): MecanumWheels {
  const largest =
    Math.abs(checkFinite("mecanumMix: forward", forward)) +
    Math.abs(checkFinite("mecanumMix: right", right)) +
    Math.abs(checkFinite("mecanumMix: clockwise", clockwise));
  const wheels: MecanumWheels = [
    forward + right + clockwise,
    forward - right - clockwise,
    forward - right + clockwise,
    forward + right - clockwise,
  ];
  if (largest > 100) {
    for (let wheel = 0; wheel < 4; wheel++) wheels[wheel] = (wheels[wheel] / largest) * 100;
  }
  return wheels;
}

import { finite } from "../checks.ts";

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
    Math.abs(finite("mecanumMix: forward", forward)) +
    Math.abs(finite("mecanumMix: right", right)) +
    Math.abs(finite("mecanumMix: clockwise", clockwise));
  const wheels: MecanumWheels = [
    forward + right + clockwise,
    forward - right - clockwise,
    forward - right + clockwise,
    forward + right - clockwise,
  ];
  if (largest > 100) for (let at = 0; at < 4; at++) wheels[at] = (wheels[at] / largest) * 100;
  return wheels;
}

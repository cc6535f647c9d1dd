// The motion sensor that is built into a Technic hub.
import { now } from "../board/time.ts";
import { robotError } from "../support/errors.ts";
import { inputOf } from "./inputs.ts";
import type { SmartHub } from "./smart-hub.ts";

/** A reading along or about a Technic hub's three axes. */
export interface Axes {
  /** Along or about the x axis. */
  x: number;
  /** Along or about the y axis. */
  y: number;
  /** Along or about the z axis. */
  z: number;
}

// The numbers of its three ports.
export const ACCELEROMETER = 0x61;
export const GYRO = 0x62;
export const TILT = 0x63;

export const MILLI_G_PER_COUNT = 1000 / 4096;
export const DEGREES_PER_SECOND_PER_COUNT = 7 / 400;

/** The last three values of one of its ports. Throws once it is clear that the hub has none. */
export function readMotion(hub: SmartHub, id: number): number[] | undefined {
  const missing = hub.link.connected && !hub.deviceTypes[id];
  hub.motionMissedSince = missing ? hub.motionMissedSince || now() : 0;
  if (missing && now() - hub.motionMissedSince > hub.attachTimeoutMs) {
    const problem = "this hub has no motion sensor. Only the Technic hub has one.";
    throw robotError("unsupported", "SmartHub: " + problem);
  }
  return inputOf(hub.portAt(id)).values(0);
}

/** Raw values times `factor`, rounded. */
export function toAxes(raw: number[] | undefined, factor: number): Axes | undefined {
  const round = Math.round;
  return raw && { x: round(raw[0] * factor), y: round(raw[1] * factor), z: round(raw[2] * factor) };
}

/** The tilt sensor's raw values as degrees about each axis. */
export function toOrientation(raw: number[] | undefined): Axes | undefined {
  if (!raw) return undefined;
  const y = raw[1];
  // Standing exactly on end, the hub's firmware reports the heading from the other side.
  let z = y === 90 || y === -90 ? (y / 90) * (180 - raw[0]) : 0 - raw[0];
  if (z > 180) z -= 360;
  if (z < -180) z += 360;
  return { x: raw[2], y, z };
}

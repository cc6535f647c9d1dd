import { robotError } from "../support/errors.ts";

/** The left stick, -100 (left) to 100 (right). */
export const L_STICK_HOR = 0;
/** The left stick, -100 (down) to 100 (up). */
export const L_STICK_VER = 1;
/** The right stick, -100 (left) to 100 (right). */
export const R_STICK_HOR = 2;
/** The right stick, -100 (down) to 100 (up). */
export const R_STICK_VER = 3;
/** The left trigger, 0 to 200. */
export const L_TRIGGER = 4;
/** The right trigger, 0 to 200. */
export const R_TRIGGER = 5;
/** A dial, -32768 to 32767. The app's left slider gives -360 to 360. */
export const SETTING1 = 6;
/** A dial, -32768 to 32767. The app's right slider gives -360 to 360. */
export const SETTING2 = 7;
/** All eight buttons, with button 1 in the lowest bit. */
export const BUTTONS = 8;

/** One axis of a stick. */
export type Stick = 0 | 1 | 2 | 3;
/** A trigger. */
export type Trigger = 4 | 5;
/** A dial or slider. */
export type Setting = 6 | 7;
/** Any of the nine values that a remote sends. */
export type Control = Stick | Trigger | Setting | 8;

/** Throws, for a `control` that is not one of `first` to `last`. */
export function refuseControl(
  method: string,
  control: unknown,
  first: number,
  last: number,
): never {
  throw robotError(
    "argument",
    `${method}: ${control} is the wrong kind of control. Give ${first} to ${last}.`,
  );
}

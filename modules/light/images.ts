import { toByteArray, toByteString } from "../board/bytes.ts";
import { mapInto } from "../board/neopixel.ts";
import { refuse } from "../support/checks.ts";

/** Rows of levels from 0 (off) to 9, top first. */
export type Matrix = readonly (readonly number[])[];

/** Something that shows images, such as a `NeoPixelMatrix` or an `RCReceiver`. */
export interface Display {
  /** Shows rows of digits, top first, joined by colons: `"09090:99999:99999:09990:00900"`. */
  showImage(image: string): unknown;
  /** @internal Throws if images of this size do not fit. */
  fit?(width: number, height: number): void;
}

/** The character code of "0". */
export const ZERO = 48;

/** Checks that `image` is rows of digits, all of one length, and returns that length. */
export function imageWidth(part: string, image: string): number {
  const width = typeof image === "string" ? (image + ":").indexOf(":") : 0;
  let valid = width > 0;
  if (valid) {
    // With every digit made a 0, and every other character but the colon lost, one shape is right.
    const shape = toByteArray(image + ":");
    mapInto(shape, shape, toByteArray("-".repeat(ZERO) + "0000000000:"));
    const row = "0".repeat(width) + ":";
    valid = toByteString(shape) === row.repeat(shape.length / row.length);
  }
  if (!valid) refuse(part + ": an image", 'equal rows of digits, joined by ":"', image);
  return width;
}

/** The image of a matrix. */
export function matrix2Image(matrix: Matrix): string {
  const what = "matrix2Image: a matrix";
  if (!(Array.isArray(matrix) && matrix.every(Array.isArray)))
    refuse(what, "a list of rows", matrix);
  const image = matrix.map((row) => row.join("")).join(":");
  const width = imageWidth("matrix2Image", image);
  const even = matrix.every((row) => row.length === width);
  if (!even || image.length !== matrix.length * (width + 1) - 1)
    refuse(what, "equal rows of 0 to 9", matrix);
  return image;
}

/** The matrix of an image. */
export function image2Matrix(image: string): number[][] {
  imageWidth("image2Matrix", image);
  return image.split(":").map((row) => row.split("").map((digit) => +digit));
}

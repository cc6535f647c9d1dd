// From a tag in the picture to the angles of the head. Measure these constants on your own robot.
import type { Block } from "espruino-robot-tools/huskylens";

/** The side of the printed tag, in mm. */
const TAG_MM = 100;
/** The width of HuskyLens 1's picture, and its height, in pixels. */
const WIDTH = 320;
const HEIGHT = 240;
/** In pixels: the tag's width in the picture, times its distance, over `TAG_MM`. */
const FOCAL_LENGTH = 277;
/** Set each to -1 if the camera is upside down. */
const X_SIGN = 1;
const Y_SIGN = 1;
/** Where the head's two axes cross, from the lens, in mm. */
const HEAD_BEHIND = 50;
const HEAD_ABOVE = 60;
const DEGREES_PER_RADIAN = 180 / Math.PI;

/** Where a tag is, from the lens, in mm. */
export interface Place {
  ahead: number;
  right: number;
  up: number;
}

/** Similar triangles: at the tag, each pixel stands for the same length as a pixel of its width. */
export function locate(tag: Block): Place {
  const mmPerPixel = TAG_MM / tag.width;
  return {
    ahead: FOCAL_LENGTH * mmPerPixel,
    right: X_SIGN * (tag.x + 0.5 - WIDTH / 2) * mmPerPixel,
    // The picture's y grows downwards.
    up: Y_SIGN * (HEIGHT / 2 - tag.y - 0.5) * mmPerPixel,
  };
}

/** The angle to the right that points the head straight at a place. */
export function panTo(place: Place): number {
  return DEGREES_PER_RADIAN * Math.atan2(place.right, place.ahead + HEAD_BEHIND);
}

/** The angle upwards that does so. */
export function tiltTo(place: Place): number {
  const ahead = place.ahead + HEAD_BEHIND;
  const range = Math.sqrt(ahead * ahead + place.right * place.right);
  return DEGREES_PER_RADIAN * Math.atan2(place.up - HEAD_ABOVE, range);
}

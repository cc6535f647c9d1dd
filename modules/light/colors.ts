import { checkFinite, refuse } from "../support/checks.ts";
import { clamp } from "./helpers.ts";

/** A colour as `0xRRGGBB`. On an RGBW strip, `0xWWRRGGBB` also sets the white LED. */
export type Color = number;

/** No light. */
export const OFF: Color = 0x000000;
/** Red, green and blue at full power. */
export const WHITE: Color = 0xffffff;
/** White at half power. */
export const GRAY: Color = 0x7f7f7f;
/** Pure red. */
export const RED: Color = 0xff0000;
/** The red of a tail light. */
export const DARK_RED: Color = 0x440000;
/** The orange of an indicator. */
export const ORANGE: Color = 0xfc6603;
/** Red and green. */
export const YELLOW: Color = 0xffff00;
/** Pure green. */
export const GREEN: Color = 0x00ff00;
/** Green and blue. */
export const CYAN: Color = 0x00ffff;
/** Pure blue. */
export const BLUE: Color = 0x0000ff;
/** A pale blue violet. */
export const VIOLET: Color = 0x7f7fff;
/** Red and blue. */
export const MAGENTA: Color = 0xff00ff;

/** Returns `color` if it is one. With `rgbOnly`, it must have no white. */
export function checkColor(part: string, color: Color, rgbOnly?: boolean): Color {
  if (typeof color !== "number" || color !== (rgbOnly ? color & WHITE : color >>> 0)) {
    refuse(part + ": a colour", "0xRRGGBB, or 0xWWRRGGBB on an RGBW strip", color);
  }
  return color;
}

function byte(level: number): number {
  return Math.round(clamp(level, 0, 255));
}

/** A colour from channels of 0 to 255, which are rounded and limited to that range. */
export function rgb(red: number, green: number, blue: number, white = 0): Color {
  checkFinite("rgb: each channel", red + green + blue + white);
  return ((byte(white) << 24) | (byte(red) << 16) | (byte(green) << 8) | byte(blue)) >>> 0;
}

/** The channels of a colour, each from 0 to 255. */
export function toRgb(color: Color): [red: number, green: number, blue: number] {
  checkColor("toRgb", color);
  return [(color >> 16) & 255, (color >> 8) & 255, color & 255];
}

/** The channels of a colour in the order that a WS2812 takes them. */
export function toGrb(color: Color): [green: number, red: number, blue: number] {
  checkColor("toGrb", color);
  return [(color >> 8) & 255, (color >> 16) & 255, color & 255];
}

/** The colour of three bytes in the order green, red, blue. */
export function fromGrb(bytes: ArrayLike<number>): Color {
  return rgb(bytes[1], bytes[0], bytes[2]);
}

/** The colour of a hue in degrees, which wraps, and a saturation and lightness in percent. */
export function hslToRgb(hue: number, saturation: number, lightness: number): Color {
  const twelfths = ((checkFinite("hslToRgb: the hue", hue) % 360) + 360) / 30;
  const light = clamp(checkFinite("hslToRgb: the lightness", lightness), 0, 100);
  const chroma = clamp(checkFinite("hslToRgb: the saturation", saturation), 0, 100) / 100;
  const swing = chroma * (light < 50 ? light : 100 - light);
  const channel = (shift: number): number => {
    const at = (twelfths + shift) % 12;
    return ((light - swing * clamp(at < 6 ? at - 3 : 9 - at, -1, 1)) * 255) / 100;
  };
  return rgb(channel(0), channel(8), channel(4));
}

/** A colour's hue (0 to 359 degrees), saturation and lightness (percent), in whole numbers. */
export function rgbToHsl(color: Color): [hue: number, saturation: number, lightness: number] {
  const channels = toRgb(color);
  const most = Math.max(channels[0], channels[1], channels[2]);
  const least = Math.min(channels[0], channels[1], channels[2]);
  const chroma = most - least;
  const lightness = Math.round(((most + least) * 10) / 51);
  if (!chroma) return [0, 0, lightness];
  const main = channels.indexOf(most);
  const lean = channels[(main + 1) % 3] - channels[(main + 2) % 3];
  const hue = Math.round(360 + 120 * main + (60 * lean) / chroma) % 360;
  return [hue, Math.round((100 * chroma) / (255 - Math.abs(most + least - 255))), lightness];
}

/** The colour that lies `fraction` (0 to 1) of the way from one colour to another. */
export function mixColors(from: Color, to: Color, fraction: number): Color {
  const share = (clamp(fraction, 0, 1) * 256 + 0.5) | 0;
  // Each sum mixes two channels, which lie 16 bits apart.
  const even = (from & 0xff00ff) * (256 - share) + (to & 0xff00ff) * share + 0x800080;
  const odd = ((from >> 8) & 0xff00ff) * (256 - share) + ((to >> 8) & 0xff00ff) * share + 0x800080;
  return (((even >> 8) & 0xff00ff) | (((odd >> 8) & 0xff00ff) << 8)) >>> 0;
}

/** Multiplies each channel by `factor` (0 to 1), rounding down. */
export function dim(color: Color, factor: number): Color {
  // A sine that falls short of 1 in its last digit must still give full power.
  factor += 1e-9;
  return (
    ((((color >>> 24) * factor) << 24) |
      ((((color >> 16) & 255) * factor) << 16) |
      ((((color >> 8) & 255) * factor) << 8) |
      ((color & 255) * factor)) >>>
    0
  );
}

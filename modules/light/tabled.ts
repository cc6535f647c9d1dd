import { checkFinite, checkWhole } from "../support/checks.ts";
import { Canvas } from "./canvas.ts";
import type { Drawer, Effect, Hints } from "./effect.ts";
import { MAX_LEDS, PixelFormat } from "./pixel-format.ts";

/**
 * An effect that draws from a table. Called as a function, it draws on a canvas of its own, of
 * `width` LEDs or else as many as the call names.
 */
export function tabled(
  part: string,
  width: number | undefined,
  drawerFor: (canvas: Canvas) => Drawer,
): Effect & Hints {
  const canvases: Canvas[] = [];
  const effect: Effect & Hints = (time, _inputs, layerCount) => {
    const count = width || layerCount;
    if (!canvases[count]) {
      // In this order a pixel is its colour.
      const format = new PixelFormat("BGRW");
      const pixels = format.pixels(checkWhole(part + ": the count", count, 1, MAX_LEDS));
      canvases[count] = new Canvas(pixels, format, count);
      canvases[count].drawer = drawerFor(canvases[count]);
    }
    const canvas = canvases[count];
    if (!isFinite(time)) checkFinite(part + ": the time", time);
    canvas.drawer!(time);
    return canvas.leds;
  };
  effect.drawerFor = drawerFor;
  return effect;
}

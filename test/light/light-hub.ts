// One built program that offers the whole light module to `evaluate`, so that tests share a build.
import assert from "node:assert/strict";
import { neoPixelStrip, type EngineName } from "../../tools/sim/index.ts";
import { simulateSource } from "../support/sim.ts";

/* eslint-disable @typescript-eslint/no-explicit-any -- values come back as JSON */

// Methods are called through these wrappers, because a build drops those that no code names.
const source = `
import * as light from "espruino-robot-tools/light";
const { NPAnimation, LMAnimation, NeoPixelMatrix } = light;
Object.assign(globalThis, light, {
  strip(layers: light.Layer[], options?: light.NPAnimationOptions) {
    const lights = new NPAnimation(layers, options);
    return {
      update: (time?: any, inputs?: object) => lights.updateLeds(time, inputs),
      start: (inputs?: object) => lights.start(inputs),
      stop: () => lights.stop(),
      ledsOff: () => lights.ledsOff(),
      refresh: () => lights.refresh(),
      setBrightness: (percent: number) => lights.setBrightness(percent),
      close: () => lights.close(),
    };
  },
  panel(options?: light.NeoPixelMatrixOptions) {
    const display = new NeoPixelMatrix(options);
    return {
      display,
      show: (image: string) => display.showImage(image),
      setColor: (color: number) => display.setColor(color),
      setBrightness: (percent: number) => display.setBrightness(percent),
      ledsOff: () => display.ledsOff(),
      refresh: () => display.refresh(),
      close: () => display.close(),
    };
  },
  movie(frames: light.ImageFrame[], options?: Partial<light.LMAnimationOptions>) {
    const shown: string[] = [];
    const display = { showImage: (image: string) => shown.push(image) };
    const animation = new LMAnimation(frames, { display, ...options });
    return {
      shown,
      update: (time?: number) => animation.updateDisplay(time),
      start: () => animation.start(),
      stop: () => animation.stop(),
      refresh: () => animation.refresh(),
      close: () => animation.close(),
    };
  },
  list(colors: light.Colors) {
    const copy: number[] = [];
    if (typeof colors === "number") copy.push(colors);
    else for (let at = 0; at < colors.length; at++) copy.push(colors[at]);
    return copy;
  },
});`;

/** A hub with the light module, and a strip of `count` LEDs in `order` on the default pin. */
export async function lightHub(engine: EngineName, count = 8, order = "GRB") {
  const part = neoPixelStrip({ pin: 21, count, order });
  const sim = await simulateSource({ hub: { source, devices: { part } } }, { engine });
  sim.run(1000);
  const hub = sim.hub("hub");
  assert.deepEqual(hub.faults, []);
  /** Runs a function body on the hub. `my` keeps values between calls. */
  const run = <Value = any>(body: string) =>
    hub.evaluate<Value>(`(function (my) {${body}})(globalThis.kept = globalThis.kept || {})`);
  return {
    sim,
    hub,
    leds: sim.device(part),
    run,
    value: <Value = any>(expression: string) => run<Value>(`return ${expression}`),
    refuses: (expression: string, message: RegExp) =>
      assert.throws(() => run(expression), message, expression),
  };
}

export const channels = (color: number) => [(color >> 16) & 255, (color >> 8) & 255, color & 255];

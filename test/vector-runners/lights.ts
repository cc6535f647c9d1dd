import assert from "node:assert/strict";
import { channels, lightHub } from "../light/light-hub.ts";
import { onEachEngine } from "../support/engines.ts";
import { assertClose, toHex, type GroupRunners, type VectorGroup } from "../support/vectors.ts";

/* eslint-disable @typescript-eslint/no-explicit-any -- each group has a shape of its own */

type LightHub = Awaited<ReturnType<typeof lightHub>>;
const json = JSON.stringify;

/** Checks each case on each engine. `result` gives what is compared with `read(expected)`. */
const cases =
  (result: (hub: LightHub, input: any) => unknown, read = (expected: any) => expected) =>
  (group: VectorGroup) =>
    onEachEngine((engine) => {
      it(`passes ${group.cases.length} cases`, async () => {
        const hub = await lightHub(engine);
        for (const { in: input, expected, tolerance = group.tolerance } of group.cases) {
          if (expected === "error") assert.throws(() => result(hub, input), /must be/, json(input));
          else assertClose(result(hub, input), read(expected), tolerance, json(input));
        }
      });
    });

const grbBytes = (color: number) => [1, 0, 2].map((at) => channels(color)[at]);
const colorsOf = (grbHex: string) =>
  (grbHex.match(/.{6}/g) ?? []).map((grb) => parseInt(grb.replace(/(..)(..)/, "$2$1"), 16));
const bytesOf = (frames: string[]) => frames.map((hex) => [...Buffer.from(hex, "hex")]);
const camelCase = (name: string) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

function effectCode(name: string, options: Record<string, unknown> = {}) {
  const ours = Object.entries(options).map(([key, value]) => [
    camelCase(key),
    key !== "name" && typeof value === "string" ? colorsOf(value)[0] : value,
  ]);
  return `${name === "switch" ? "lightSwitch" : camelCase(name)}(${json(Object.fromEntries(ours))})`;
}

function framesCode(frames: string | [number, string][]) {
  if (typeof frames === "string") return frames;
  return json(frames.map(([time, colors]) => [time, colorsOf(colors)]));
}

/** The GRB bytes that an effect gives at each time. */
function sample(hub: LightHub, effect: string, times: number[], inputs: object = {}) {
  const body = `var effect = ${effect};
    return ${json(times)}.map(function (time) { return list(effect(time, ${json(inputs)}, 1)); })`;
  return hub.run<number[][]>(body).map((colors) => colors.flatMap(grbBytes));
}

export const groups: GroupRunners = {
  hsl_to_rgb: cases((hub, hsl) => hub.value(`toRgb(hslToRgb(${hsl}))`)),

  rgb_to_hsl: cases((hub, rgb) => hub.value(`rgbToHsl(rgb(${rgb}))`)),

  colours: cases((hub, name) => {
    const color = name === "BLACK" || name === "NONE" ? "OFF" : name;
    return { grb: toHex(hub.value(`toGrb(${color})`)), rgb: hub.value(`toRgb(${color})`) };
  }),

  effects: cases(
    (hub, { effect, options, t, inputs }) => sample(hub, effectCode(effect, options), t, inputs),
    bytesOf,
  ),

  knight_rider_gen: cases((hub, [period, width]) =>
    hub.value(`knightRiderGen(${json({ period, width })}).map(function (frame) {
      return [frame[0], list(frame[1]).map(function (color) { return color / 0x10000; })];
    })`),
  ),

  keyframes: cases((hub, { frames, t, use = 1, select }) => {
    if (typeof frames === "string" || Array.isArray(frames)) {
      hub.run(`my.frames = ${framesCode(frames)};` + "keyframes(my.frames);".repeat(use - 1));
      return sample(hub, "keyframes(my.frames)", t);
    }
    const lists = Object.keys(frames).map((key) => `${json(key)}: ${framesCode(frames[key])}`);
    hub.run(`my.lists = {${lists}};` + "keyframesDict(my.lists);".repeat(use - 1));
    return sample(hub, "keyframesDict(my.lists)", t, { animation: select ?? undefined });
  }, bytesOf),

  strip: cases((hub, { layers, leds, t, clock, inputs }) => {
    const code = layers.map(([positions, effect]: [number[], string | string[]]) => {
      const ours =
        typeof effect === "string" ? effectCode(effect) : json(colorsOf(effect.join("")));
      return `[${json(positions)}, ${ours}]`;
    });
    let wire = "";
    hub.hub.pin(21).onNeoPixels((bytes) => (wire = toHex(bytes)));
    hub.run(`if (my.lights) my.lights.close(); my.lights = strip([${code}], {nLeds: ${leds}})`);
    hub.sim.run(clock);
    hub.run(`my.lights.update(${t ?? undefined}, ${json(inputs)})`);
    return wire;
  }),

  image_99: { leftOut: "it holds the original's font, and ours is our own" },

  LMAnimation: cases((hub, { count, durations, fps, t }) => {
    const images = hub.value<string[]>(`${json([...Array(count).keys()])}.map(image99)`);
    const frames = images.map((image, at) => (durations ? [durations[at], image] : image));
    const shown = hub.run<string[][]>(`var film = movie(${json(frames)}, ${json({ fps })});
      return ${json(t)}.map(function (time) { film.update(time); return film.shown.splice(0); })`);
    return shown.map(([image]) => (image ? images.indexOf(image) : null));
  }),

  codelines: cases((hub, { random, frames }) =>
    hub.run(`var draws = ${json(random)}, wanted = ${json(frames)}, images = [];
      var source = codelines({ random: function () { return draws.shift(); } });
      for (var at = 0; at <= ${Math.max(...frames)}; at++) {
        var image = source.next().value;
        if (wanted.indexOf(at) >= 0) images[wanted.indexOf(at)] = image;
      }
      return images`),
  ),
};

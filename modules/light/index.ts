export { codelines, type CodelinesOptions } from "./codelines.ts";
export {
  BLUE,
  CYAN,
  DARK_RED,
  fromGrb,
  GRAY,
  GREEN,
  hslToRgb,
  MAGENTA,
  mixColors,
  OFF,
  ORANGE,
  RED,
  rgb,
  rgbToHsl,
  toGrb,
  toRgb,
  VIOLET,
  WHITE,
  YELLOW,
  type Color,
} from "./colors.ts";
export type { ColorEffect, Colors, Effect } from "./effect.ts";
export { clamp, ledRange, rotate } from "./helpers.ts";
export { CONNECT_IMAGES, image99 } from "./pictures.ts";
export { sampled, type SampledOptions } from "./sampled.ts";
export { image2Matrix, matrix2Image, type Display, type Matrix } from "./images.ts";
export { EMERGENCY_1, knightRiderGen } from "./patterns.ts";
export { knightRider, type KnightRiderOptions, type SweepOptions } from "./knight-rider.ts";
export { keyframes, keyframesDict, type KeyframeOptions, type LightKeyframe } from "./keyframes.ts";
export type { Layer } from "./layout.ts";
export { LMAnimation, type ImageFrame, type LMAnimationOptions } from "./lm-animation.ts";
export { NeoPixelMatrix, type NeoPixelMatrixOptions } from "./neopixel-matrix.ts";
export { NPAnimation, type InputsOf, type NPAnimationOptions } from "./np-animation.ts";
export type { ChannelOrder } from "./pixel-format.ts";
export {
  brakeLights,
  delayedSwitch,
  indicators,
  indicatorsRight,
  lightSwitch,
  type BlinkOptions,
  type BrakeLightOptions,
  type DelayedSwitchOptions,
  type OnOffOptions,
} from "./switches.ts";
export {
  hueShift,
  pulse,
  rainbow,
  type CycleOptions,
  type PulseOptions,
  type RainbowOptions,
} from "./waves.ts";

// Where each chip has its registers. From the headers in soc/CHIP/include/soc of ESP-IDF: soc.h,
// gpio_reg.h, gpio_sig_map.h, gpio_pins.h, io_mux_reg.h, pcnt_reg.h, dport_reg.h and system_reg.h.
import type { BoardName } from "../../../support/boards.ts";

/** The GPIO matrix and the pads of one chip. */
export interface GpioLayout {
  base: number;
  /** The offsets of `FUNC0_IN_SEL_CFG` and `FUNC0_OUT_SEL_CFG`. */
  inputSelect: number;
  outputSelect: number;
  /** The widths of the fields that choose a pin and a signal. Single bits follow each. */
  pinBits: number;
  signalBits: number;
  /** The pin number that gives a constant 1. Others that are no pins give 0. */
  constantHigh: number;
  constantLow: number;
  /** The signal numbers of channel 0 of the firmware's PWM, and of its NeoPixels. */
  pwmSignal: number;
  neoPixelSignal: number;
  /** The address of a pad's IO MUX register. */
  pad(gpio: number): number | undefined;
  /** The pad function that is GPIO. */
  gpioFunction: number;
}

/** The pulse counter of one chip. */
export interface CounterLayout {
  base: number;
  units: number;
  /** The offsets of `U0_CNT` and `CTRL`. */
  count: number;
  control: number;
  date: number;
  /** The first of a unit's input signals: the pulses of channels 0 and 1, then their controls. */
  firstSignal(unit: number): number;
}

/** The registers of one chip. */
export interface Layout {
  /** The ranges that hold something. Any other address crashes the chip. */
  mapped: [from: number, to: number][];
  clockEnable: number;
  resetEnable: number;
  resetState: number;
  timerGroup: number;
  gpio: GpioLayout;
  counter?: CounterLayout;
  /** The base of a PWM unit that has a low-speed group beside the firmware's channels. */
  lowSpeedPwm?: { base: number; firstSignal: number };
}

/** By GPIO number. The ESP32 has no pads 28 to 31. */
const ESP32_PAD_OFFSETS = [
  ...[0x44, 0x88, 0x40, 0x84, 0x48, 0x6c, 0x60, 0x64, 0x68, 0x54, 0x58, 0x5c, 0x34, 0x38],
  ...[0x30, 0x3c, 0x4c, 0x50, 0x70, 0x74, 0x78, 0x7c, 0x80, 0x8c, 0x90, 0x24, 0x28, 0x2c],
  ...[0, 0, 0, 0, 0x1c, 0x20, 0x14, 0x18, 0x04, 0x08, 0x0c, 0x10],
];

/** `peek` reads Storage at its flash address on every chip. */
const STORAGE: [number, number] = [0x320000, 0x400000];

const S3: Layout = {
  mapped: [STORAGE, [0x3c000000, 0x44000000], [0x60000000, 0x60100000]],
  clockEnable: 0x600c0018,
  resetEnable: 0x600c0020,
  resetState: 0x60008038,
  timerGroup: 0x6001f000,
  gpio: {
    base: 0x60004000,
    inputSelect: 0x154,
    outputSelect: 0x554,
    pinBits: 6,
    signalBits: 9,
    constantHigh: 0x38,
    constantLow: 0x3c,
    pwmSignal: 73,
    neoPixelSignal: 81,
    pad: (gpio) => 0x60009004 + 4 * gpio,
    gpioFunction: 1,
  },
  counter: {
    base: 0x60017000,
    units: 4,
    count: 0x30,
    control: 0x60,
    date: 419898881,
    firstSignal: (unit) => 33 + 4 * unit,
  },
};

/** The boards whose registers have a model. */
export const layouts: Partial<Record<BoardName, Layout>> = {
  ESP32: {
    mapped: [STORAGE, [0x3f400000, 0x40c00000], [0x50000000, 0x50002000], [0x60000000, 0x60040000]],
    clockEnable: 0x3ff000c0,
    resetEnable: 0x3ff000c4,
    resetState: 0x3ff48034,
    timerGroup: 0x3ff5f000,
    gpio: {
      base: 0x3ff44000,
      inputSelect: 0x130,
      outputSelect: 0x530,
      pinBits: 6,
      signalBits: 9,
      constantHigh: 0x38,
      constantLow: 0x30,
      pwmSignal: 71,
      neoPixelSignal: 87,
      pad: (gpio) => (ESP32_PAD_OFFSETS[gpio] ? 0x3ff49000 + ESP32_PAD_OFFSETS[gpio] : undefined),
      gpioFunction: 2,
    },
    counter: {
      base: 0x3ff57000,
      units: 8,
      count: 0x60,
      control: 0xb0,
      date: 0x14122600,
      firstSignal: (unit) => (unit < 5 ? 39 : 51) + 4 * unit,
    },
    lowSpeedPwm: { base: 0x3ff59000, firstSignal: 79 },
  },
  ESP32S3_IDF4: S3,
  ESP32C3_IDF4: {
    ...S3,
    clockEnable: 0x600c0010,
    resetEnable: 0x600c0018,
    gpio: {
      ...S3.gpio,
      pinBits: 5,
      signalBits: 8,
      constantHigh: 0x1e,
      constantLow: 0x1f,
      pwmSignal: 45,
      neoPixelSignal: 51,
    },
    counter: undefined,
  },
};

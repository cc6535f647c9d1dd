// What each board's firmware has, from boards/*.py and targets/ of Espruino 2v29.
import type { BoardName } from "../../support/boards.ts";

/** The pins of one use, where the firmware has a default. */
type PinPair = [number, number] | undefined;

/** What sets one board's firmware apart. */
export interface Profile {
  family: "esp32" | "nrf52";
  /** The firmware takes pin numbers below this. */
  pinCount: number;
  /** D0 up to, but not including, this are globals. */
  numberedPins: number;
  /** Other globals that name pins. */
  pinNames: Record<string, number>;
  /** Why a pin that the firmware takes must not be used all the same. */
  reserved: Map<number, string>;
  inputOnly: number[];
  /** The pins behind each motor driver. Their digital inputs do not see the terminals. */
  motorDrivers?: number[][];
  inverted: number[];
  analog: number[];
  dac: number[];
  unwatchable: number[];
  /** How many pins can be watched at once. */
  watchable: number;
  /** The pins that the chip itself pulls up, from the moment of a reset. */
  resetPullUps: number[];
  /** The pins that the firmware pulls up as it starts, and at `reset()`. */
  bootPullUps: number[];
  /** The mode that the firmware fixes for the button's pin. */
  buttonMode?: string;
  /** A pin that programs can use, but that UART 0 drives until they do. */
  bootLogPin?: number;
  /** From a reset to the program's first statement, in ms. */
  bootMs: number;
  /** Pins that can have another PWM frequency than 5 kHz. ESP32 only. */
  customPwmPins: number;
  /** Whether all PWM timers run from one clock. */
  sharedPwmClock: boolean;
  console: string;
  /** Whether there is a stream called `USB`. */
  usb?: boolean;
  /** The default tx and rx of each serial port. */
  serial: Record<string, PinPair>;
  serialPollMs: number;
  /** The default scl and sda of each hardware I2C bus. */
  i2c: PinPair[];
  queueBytes: number;
  /** The RTOS tick in ms of a build that sleeps through events, or 0. */
  sleepTickMs: number;
  storageBytes: number;
}

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);

const reserve = (reasons: Record<string, number[]>): Map<number, string> =>
  new Map(Object.entries(reasons).flatMap(([why, pins]) => pins.map((pin) => [pin, why] as const)));

const FLASH = "belongs to the flash memory";
const CONSOLE = "carries the console";
const ABSENT = "does not exist";

const ESP32: Profile = {
  family: "esp32",
  pinCount: 40,
  numberedPins: 40,
  pinNames: { BTN1: 0, LED1: 2 },
  reserved: reserve({ [CONSOLE]: [1, 3], [FLASH]: range(6, 11), [ABSENT]: [24, ...range(28, 31)] }),
  inputOnly: range(34, 39),
  inverted: [0],
  analog: range(32, 39),
  dac: [25, 26],
  unwatchable: range(6, 12),
  watchable: Infinity,
  resetPullUps: [0, 5, 14, 15],
  bootPullUps: [...range(12, 15), 18, 19, 21, 22, ...range(25, 27)],
  // In published logs the bootloader alone takes 525 ms. The radios follow, and a wait of 200 ms.
  bootMs: 1000,
  customPwmPins: 3,
  sharedPwmClock: false,
  console: "Serial1",
  serial: { Serial1: undefined, Serial2: [4, 5], Serial3: [17, 16] },
  serialPollMs: 100,
  i2c: [
    [22, 21],
    [16, 17],
  ],
  queueBytes: 4096,
  sleepTickMs: 0,
  storageBytes: 896 * 1024,
};

const IDF4: Profile = {
  ...ESP32,
  inputOnly: [],
  inverted: [],
  dac: [],
  buttonMode: "input_pullup",
  sharedPwmClock: true,
  serialPollMs: 50,
};

const PUCKJS: Profile = {
  family: "nrf52",
  pinCount: 32,
  numberedPins: 32,
  pinNames: { BTN1: 0, LED1: 5, LED2: 4, LED3: 3 },
  reserved: new Map(),
  inputOnly: [],
  inverted: [],
  analog: [...range(2, 5), ...range(28, 31)],
  dac: [],
  unwatchable: [],
  watchable: 8,
  resetPullUps: [],
  bootPullUps: [],
  buttonMode: "input_pulldown",
  bootMs: 500,
  customPwmPins: 0,
  sharedPwmClock: false,
  console: "Serial1",
  serial: { Serial1: [28, 29] },
  // Reception is by interrupt, so this is only the model's step.
  serialPollMs: 1,
  i2c: [undefined],
  queueBytes: 1024,
  sleepTickMs: 0,
  storageBytes: 10 * 4096,
};

/** The firmware of each board. */
export const profiles: Record<BoardName, Profile> = {
  ESP32,
  ESP32C3_IDF4: {
    ...IDF4,
    pinCount: 22,
    numberedPins: 22,
    reserved: reserve({ [FLASH]: range(11, 17), [CONSOLE]: [18, 19] }),
    analog: range(0, 4),
    unwatchable: [18, 19],
    resetPullUps: [6, 9, 20],
    bootPullUps: [],
    bootLogPin: 21,
    customPwmPins: 1,
    serial: { Serial1: undefined, Serial2: [4, 5] },
    i2c: [[9, 8]],
    sleepTickMs: 10,
  },
  ESP32S3_IDF4: {
    ...IDF4,
    pinCount: 49,
    numberedPins: 49,
    reserved: reserve({
      [CONSOLE]: [19, 20],
      [ABSENT]: range(22, 25),
      [FLASH]: range(26, 32),
      "is an unknown pin to the firmware": range(40, 48),
    }),
    analog: [],
    resetPullUps: [0, 39],
    bootPullUps: [...range(12, 15), 18, 21, ...range(34, 39)],
    i2c: [
      [9, 8],
      [19, 18],
    ],
    sleepTickMs: 1,
  },
  PUCKJS,
  JOLTJS: {
    ...PUCKJS,
    pinCount: 56,
    numberedPins: 48,
    pinNames: {
      ...{ BTN1: 0, LED1: 6, LED2: 8, LED3: 41 },
      ...Object.fromEntries(range(0, 7).map((index) => ["H" + index, 48 + index])),
    },
    motorDrivers: [range(48, 51), range(52, 55)],
    inverted: [6, 8, 41],
    analog: [...PUCKJS.analog, 48, 50, 52, 54],
    console: "Bluetooth",
    usb: true,
    serial: { Serial1: undefined, Serial2: undefined },
    i2c: [undefined, undefined],
    queueBytes: 2048,
    storageBytes: 100 * 4096,
  },
};

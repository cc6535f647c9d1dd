// Timers, the console, `process`, `E` and `ESP32`.

/** Another name for `globalThis`. */
declare const global: typeof globalThis;

declare const console: {
  /** Prints the values on one line, separated by spaces. `%s` and its kin are not expanded. */
  log(...values: unknown[]): void;
  debug(...values: unknown[]): void;
  info(...values: unknown[]): void;
  warn(...values: unknown[]): void;
  error(...values: unknown[]): void;
  /** Prints the values if `condition` is false. */
  assert(condition: unknown, ...values: unknown[]): void;
};
declare function print(...values: unknown[]): void;

/** Calls `callback` with `args` once, after `ms`. Returns an id for `clearTimeout`, never 0. */
declare function setTimeout<Args extends unknown[]>(
  callback: (...args: Args) => void,
  ms?: number,
  ...args: Args
): number;
declare function setTimeout(callback: (nothing: void) => void, ms?: number): number;
/** Calls `callback` with `args` every `ms`. Returns an id for `clearInterval`, never 0. */
declare function setInterval<Args extends unknown[]>(
  callback: (...args: Args) => void,
  ms: number,
  ...args: Args
): number;
/** Cancels a timer. With no argument it cancels **all** timers, the library's too. */
declare function clearTimeout(id?: number | null): void;
/** Cancels a timer. With no argument it cancels **all** timers, the library's too. */
declare function clearInterval(id?: number | null): void;
/** Gives a running interval another period, in ms. */
declare function changeInterval(id: number, ms: number): void;
/** The hub's clock, in seconds. */
declare function getTime(): number;
/** Sets the clock, in seconds since 1970. */
declare function setTime(seconds: number): void;
/** The chip's serial number. */
declare function getSerial(): string;
/** Stores the state of the interpreter, to be loaded at the next start. */
declare function save(): void;
/** Prints the state of the interpreter as code. */
declare function dump(): void;
/** Whether the console repeats what is typed. */
declare function echo(on: boolean): void;
/** Runs `code`. It is not compiled, so it gets no corrections. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
declare function eval(code: string): any;
/** Reads memory at an address. With `count`, that many items. */
declare function peek8(address: number): number;
declare function peek8(address: number, count: number): Uint8Array;
declare function peek16(address: number): number;
declare function peek16(address: number, count: number): Uint16Array;
declare function peek32(address: number): number;
declare function peek32(address: number, count: number): Uint32Array;
/** Writes memory at an address. */
declare function poke8(address: number, value: number | ArrayLike<number>): void;
declare function poke16(address: number, value: number | ArrayLike<number>): void;
declare function poke32(address: number, value: number | ArrayLike<number>): void;
/** Clears all code and variables; with `clearFlash`, the stored program too. */
declare function reset(clearFlash?: boolean): void;
/** Restarts with the stored program, or with the named file of Storage. */
declare function load(file?: string): void;
declare function trace(root?: unknown): void;
/** Encodes bytes as base64. */
declare function btoa(bytes: Espruino.Data): string;
/** Decodes base64 into a string with one byte in each character. */
declare function atob(base64: string): string;

declare namespace Espruino {
  /** Memory figures, in blocks unless stated. */
  interface Memory {
    free: number;
    usage: number;
    total: number;
    history: number;
    /** Blocks that this call's garbage collection freed, and its time in ms. */
    gc: number;
    gctime: number;
    /** Bytes in a block. */
    blocksize: number;
  }

  type ErrorFlag =
    "FIFO_FULL" | "BUFFER_FULL" | "CALLBACK" | "LOW_MEMORY" | "MEMORY" | "UART_OVERFLOW";

  interface SystemEvents {
    /** The stored program has been loaded. */
    init: [];
    /** A reset, load or reboot is about to happen. */
    kill: [];
    errorFlag: [flags: ErrorFlag[]];
  }
}

declare const process: Espruino.Emitter<{ uncaughtException: [error: unknown] }> & {
  /** The firmware's version, such as `2v29`. */
  readonly version: string;
  readonly env: {
    VERSION: string;
    GIT_COMMIT: string;
    BOARD: string;
    SERIAL: string;
    CONSOLE: string;
    /** The built-in modules, separated by commas. */
    MODULES: string;
    RAM: number;
    FLASH: number;
    STORAGE: number;
  };
  /** Collects garbage (unless `collect` is false) and reports the memory. */
  memory(collect?: boolean): Espruino.Memory;
};

declare namespace E {
  function on<Name extends Espruino.EventName<Espruino.SystemEvents>>(
    event: Name,
    listener: Espruino.Listener<Espruino.SystemEvents, Name>,
  ): void;
  function removeListener(event: string, listener: (...args: never[]) => void): void;
  function removeAllListeners(event?: string): void;
  function emit(event: string, ...args: unknown[]): void;
  /** Keeps the running event from the listeners after this one. */
  function stopEventPropagation(): void;

  /** The bytes as a string. Given one typed array, the string may share its memory. */
  function toString(...data: Espruino.Data[]): string;
  /** The bytes as a string in one piece of memory, or undefined if there is no room. */
  function toFlatString(...data: Espruino.Data[]): string | undefined;
  /** A copy of the bytes. */
  function toUint8Array(...data: Espruino.Data[]): Uint8Array<ArrayBuffer>;
  /** JavaScript source for a value, shorter than JSON. */
  function toJS(value: unknown): string;
  /** A buffer that shares the memory of `text`. */
  function toArrayBuffer(text: string): ArrayBuffer;
  /** A string that reads `length` bytes of memory at `address`. */
  function memoryArea(address: number, length: number): string;
  /** Turns UTF-8 into one byte a character, by a table of replacements. */
  function decodeUTF8(
    text: string,
    lookup: Record<number, string>,
    replace: string | ((code: number) => string),
  ): string;
  function lookupNoCase(object: object, key: string, returnKey?: boolean): unknown;
  function CRC32(data: Espruino.Data): number;

  /** `x`, kept between `min` and `max`. */
  function clip(x: number, min: number, max: number): number;
  function sum(values: ArrayLike<number> | string): number;
  /** The sum of the squared distances from `mean`, not divided by the count. */
  function variance(values: ArrayLike<number> | string, mean: number): number;
  /** The sum of `a[i] * b[(i + offset) % b.length]`. */
  function convolve(a: ArrayLike<number>, b: ArrayLike<number>, offset: number): number;
  /** The byte with its bits in the opposite order. */
  function reverseByte(byte: number): number;
  /** Seeds `Math.random`. */
  /** A function that runs the machine code at `address`. `signature` is such as `"int(int)"`. */
  function nativeCall(
    address: number,
    signature: string,
    code?: string,
  ): (...args: unknown[]) => unknown;
  function setClock(options: unknown): number;
  /** The code that would bring back what is in memory now. */
  function dumpStr(): string;
  /** Only on ESP32 boards. */
  function openFile(path: string, mode: string): File;
  function unmountSD(): void;
  function srand(seed: number): void;
  /** 32 random bits from the hardware. */
  function hwRand(): number;

  /** Fills `to` from `from`, through a function or a table, reading `bits` bits an item. */
  function mapInPlace(
    from: ArrayLike<number>,
    to: ArrayLike<number>,
    map?: ArrayLike<number> | ((value: number, index: number) => number),
    bits?: number,
  ): void;
  /** A Fourier transform in place. With only `real`, it leaves the magnitudes there. */
  function FFT(real: ArrayLike<number>, imaginary?: ArrayLike<number>, inverse?: boolean): void;
  /** Hue, saturation and brightness, each 0 to 1, as `[red, green, blue]` from 0 to 255. */
  function HSBtoRGB(
    hue: number,
    saturation: number,
    brightness: number,
    asArray: true | 1,
  ): [number, number, number];
  /** Hue, saturation and brightness, each 0 to 1, as 0xBBGGRR, or with 16 as RGB565. */
  function HSBtoRGB(
    hue: number,
    saturation: number,
    brightness: number,
    format?: false | 0 | 16 | 24,
  ): number;

  /** Moves the console. With `force` it stays there; `null` removes it. */
  function setConsole(device: string | Serial | null, options?: { force?: boolean }): void;
  function getConsole(): string | null;
  /** Has the console ask for a password once it is locked. */
  function setPassword(password?: string): void;
  function lockConsole(): void;
  /** In hours east of UTC. */
  function setTimeZone(hours: number): void;
  /** The interpreter's switches, such as `pretokenise`. */
  function getFlags(): Record<string, number>;
  function setFlags(flags: Record<string, boolean | number>): void;
  function setBootCode(code?: string, alwaysRun?: boolean): void;
  /** Reboots if the watchdog is not kicked for `seconds`. With `auto`, the idle loop kicks it. */
  function enableWatchdog(seconds: number, auto?: boolean): void;
  function kickWatchdog(): void;
  function reboot(): void;
  /** Reads and clears the flags. */
  function getErrorFlags(): Espruino.ErrorFlag[];
  /** The blocks that a value and all that it holds take. */
  function getSizeOf(value: unknown): number;
  function getAddressOf(value: unknown, flat?: boolean): number;
  function defrag(): void;
  function pipe(source: unknown, destination: unknown, options?: Espruino.PipeOptions): void;
  /** nRF52: the chip's temperature in degrees Celsius. */
  function getTemperature(): number;
  /** nRF52: the voltage that `analogRead` gives as 1. */
  function getAnalogVRef(): number;
  /** Puck.js: the battery's charge in percent. */
  function getBattery(): number;
}

/** Only on ESP32 boards. */
declare const ESP32: {
  /** Sets an analog pin's range: 0 to 3 for 0, 2.5, 6 and 11 dB. */
  setAtten(pin: Espruino.PinLike, attenuation: 0 | 1 | 2 | 3): void;
  reboot(): void;
  /** Sleeps, then reboots. */
  deepSleep(microseconds: number): void;
  deepSleepExt0(pin: Espruino.PinLike, level: 0 | 1): void;
  deepSleepExt1(pins: Espruino.PinLike[], mode: 0 | 1): void;
  getWakeupCause(): number;
  getState(): {
    sdkVersion: string;
    freeHeap: number;
    minHeap: number;
    BLE: boolean;
    Wifi: boolean;
  };
  /** Stores the setting, erases the saved program and reboots. */
  enableBLE(enable: boolean): void;
  /** Stores the setting, erases the saved program and reboots. */
  enableWifi(enable: boolean): void;
};

/** Only on the Puck.js. */
declare const Puck: {
  /** The magnetic field. */
  mag(): Record<"x" | "y" | "z", number>;
  magOff(): void;
  /** In degrees Celsius. */
  magTemp(): number;
  getBatteryPercentage(): number;
  selfTest(): boolean;
  /** The light that falls on the red LED, from 0 to 1. */
  light(): number;
  /** A figure that grows with the capacitance at a pin. */
  capSense(tx?: Espruino.PinLike, rx?: Espruino.PinLike): number;
  /** Sends infrared pulses, whose times on and off are in ms. */
  IR(times: ArrayLike<number>, cathode?: Espruino.PinLike, anode?: Espruino.PinLike): void;
};

interface Math {
  /** A random whole number from 0 to `range` - 1. Espruino only. */
  randInt(range: number): number;
  /** `x` wrapped into 0 to `max`. Espruino only. */
  wrap(x: number, max: number): number;
}

/** At the console, offers the text of a function for editing. */
declare function edit(name: unknown): void;

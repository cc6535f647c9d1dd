// Serial ports, I2C, SPI, OneWire and sampled waveforms.

declare namespace Espruino {
  interface SerialOptions {
    rx?: PinLike;
    tx?: PinLike;
    ck?: PinLike;
    cts?: PinLike;
    bytesize?: 7 | 8 | 9;
    parity?: null | "none" | "o" | "odd" | "e" | "even";
    stopbits?: 1 | 2;
    flow?: null | "none" | "xon";
    /** Asks for `framing` and `parity` events. The ESP32 refuses it. */
    errors?: boolean;
  }

  interface PipeOptions {
    chunkSize?: number;
    end?: boolean;
    complete?: () => void;
  }

  /** A 7-bit address. With `stop: false` the next transfer begins with a repeated start. */
  type I2cAddress = number | { address: number; stop?: boolean };

  interface SpiOptions {
    sck?: PinLike;
    miso?: PinLike;
    mosi?: PinLike;
    baud?: number;
    mode?: 0 | 1 | 2 | 3;
    order?: "msb" | "lsb";
    bits?: number;
  }
}

interface Serial {
  setup(baud?: number, options?: Espruino.SerialOptions): void;
  /** Stops the port and frees its pins. */
  unsetup(): void;
  setConsole(force?: boolean): void;
  write(...data: Espruino.Data[]): void;
  /** Sends the value as text. */
  print(value: unknown): void;
  /** As `print`, and then CR and LF. */
  println(value: unknown): void;
  /** How many bytes are waiting. */
  available(): number;
  /** Takes up to `count` waiting bytes, or all. Nothing waits while there is a `data` listener. */
  read(count?: number): string;
  /** Acts as if the bytes had been received. */
  inject(...data: Espruino.Data[]): void;
  /** Waits until all has been sent. */
  flush(): void;
  /** For `Bluetooth`: whether a central is connected. */
  isConnected(): boolean;
  pipe(destination: unknown, options?: Espruino.PipeOptions): void;
  on(event: "data", listener: (bytes: string) => void): void;
  on(event: string, listener: (bytes: string) => void): void;
  removeListener(event: string, listener: (...args: never[]) => void): void;
  removeAllListeners(event?: string): void;
  emit(event: string, ...args: unknown[]): void;
}
/** `new Serial()` makes a port in software. */
declare const Serial: { new (): Serial; find(pin: Espruino.PinLike): Serial | undefined };
declare const Serial1: Serial;
/** Not on the Puck.js. */
declare const Serial2: Serial;
/** Only on the ESP32 and the ESP32-S3. */
declare const Serial3: Serial;
/** The Nordic UART service. */
declare const Bluetooth: Serial;
/** Only on the Jolt.js. */
declare const USB: Serial;
/** The console over Wi-Fi. Only on the ESP32 and the ESP32-S3. */
declare const Telnet: Serial;
/** What is written to one of these two is received by the other. */
declare const LoopbackA: Serial;
declare const LoopbackB: Serial;

interface I2C {
  /** `bitrate` is in Hz, default 100000. */
  setup(options?: { scl?: Espruino.PinLike; sda?: Espruino.PinLike; bitrate?: number }): void;
  writeTo(address: Espruino.I2cAddress, ...data: Espruino.Data[]): void;
  readFrom(address: Espruino.I2cAddress, count: number): Uint8Array<ArrayBuffer>;
  /** Writes a register's number, then reads `count` bytes. */
  readReg(address: number, register: number, count: number): Uint8Array<ArrayBuffer>;
}
/** `new I2C()` makes a bus in software. */
declare const I2C: { new (): I2C; find(pin: Espruino.PinLike): I2C | undefined };
declare const I2C1: I2C;
/** Not on the ESP32-C3 or the Puck.js. */
declare const I2C2: I2C;

interface SPI {
  setup(options?: Espruino.SpiOptions): void;
  /** Sends, and gives what came back in the same form. `select` is held low meanwhile. */
  send(data: number, select?: Espruino.PinLike): number;
  send(data: string, select?: Espruino.PinLike): string;
  send(data: Espruino.Data, select?: Espruino.PinLike): Uint8Array<ArrayBuffer>;
  /** Sends without reading. A pin as the last argument is held low meanwhile. */
  write(...data: (Espruino.Data | Pin)[]): void;
  /** Sends each bit of `data` as one of two patterns of 4 bits. */
  send4bit(data: Espruino.Data, zero: number, one: number, select?: Espruino.PinLike): void;
  send8bit(data: Espruino.Data, zero: number, one: number, select?: Espruino.PinLike): void;
}
/** `new SPI()` makes a bus in software. */
declare const SPI: { new (): SPI; find(pin: Espruino.PinLike): SPI | undefined };
declare const SPI1: SPI;
/** Not on the ESP32-C3 or the Puck.js. */
declare const SPI2: SPI;
/** Only on the Jolt.js. */
declare const SPI3: SPI;

interface OneWire {
  /** Gives whether a device answered. */
  reset(): boolean;
  /** Resets, and addresses one device. */
  select(address: string): void;
  /** Addresses every device. */
  skip(): void;
  write(data: Espruino.Data, keepPower?: boolean): void;
  read(): number;
  read(count: number): Uint8Array<ArrayBuffer>;
  /** The addresses of the devices on the wire. */
  search(command?: number): string[];
}
declare const OneWire: { new (pin: Espruino.PinLike): OneWire };

interface Waveform {
  buffer: Uint8Array | Uint16Array;
  buffer2?: Uint8Array | Uint16Array;
  startOutput(
    pin: Espruino.PinLike,
    hz: number,
    options?: { time?: number; repeat?: boolean },
  ): void;
  startInput(
    pin: Espruino.PinLike,
    hz: number,
    options?: { time?: number; repeat?: boolean },
  ): void;
  stop(): void;
  on(event: "finish" | "buffer", listener: (samples: Uint8Array | Uint16Array) => void): void;
}
declare const Waveform: {
  new (samples: number, options?: { doubleBuffer?: boolean; bits?: 8 | 16 }): Waveform;
};

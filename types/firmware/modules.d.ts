// The modules that are built into the firmware, and reached through `require`.
/* eslint-disable @typescript-eslint/no-explicit-any */

declare namespace Espruino {
  /** Files in flash. Names are cut to 28 characters. */
  interface Storage {
    /** The file, or a part of it, as a string that stays in flash; undefined if there is none. */
    read(name: string, offset?: number, length?: number): string | undefined;
    /** With `quiet`, text that is not JSON gives undefined instead of an error. */
    readJSON(name: string, quiet?: boolean): any;
    readArrayBuffer(name: string): ArrayBuffer | undefined;
    /** To write in parts, give the whole `size` with the first, and each part's `offset`. */
    write(name: string, data: Data | object, offset?: number, size?: number): boolean;
    writeJSON(name: string, value: unknown): boolean;
    erase(name: string): void;
    eraseAll(): void;
    /** With `sf`, only the files that `open` made (true), or only the others (false). */
    list(pattern?: RegExp | string, filter?: { sf?: boolean }): string[];
    hash(pattern?: RegExp): number;
    /** Reclaims the room of erased files. */
    compact(showMessage?: boolean): void;
    /** The largest file that would fit now, in bytes. */
    getFree(): number;
    getStats(): Record<
      "totalBytes" | "freeBytes" | "fileBytes" | "fileCount" | "trashBytes" | "trashCount",
      number
    >;
    /** Opens a file that can grow. It cannot hold the byte 255. */
    open(name: string, mode: "r" | "w" | "a"): StorageFile;
  }

  interface StorageFile {
    /** Undefined at the end of the file. */
    read(count: number): string | undefined;
    /** The next line with its line break; undefined at the end of the file. */
    readLine(): string | undefined;
    getLength(): number;
    write(data: string): void;
    erase(): void;
    pipe(destination: unknown, options?: PipeOptions): void;
  }

  interface Neopixel {
    /** Sends the bytes as they are (G, R, B for WS2812). The count must be a multiple of 3. */
    write(pin: PinLike, bytes: ArrayLike<number> | ArrayBufferLike | string): void;
  }

  /** The flash memory itself, by address. */
  interface Flash {
    /** The page that holds `address`, if there is one. */
    getPage(address: number): { addr: number; length: number } | undefined;
    /** The areas that nothing uses. */
    getFree(): { addr: number; length: number }[];
    erasePage(address: number): void;
    write(data: Data, address: number): void;
    read(length: number, address: number): Uint8Array;
  }

  interface BuiltInModules {
    Storage: Storage;
    neopixel: Neopixel;
    Wifi: Wifi;
    Flash: Flash;
    http: Http;
    net: Net;
  }
}

/** A module of the firmware. */
declare function require<Name extends keyof Espruino.BuiltInModules>(
  name: Name,
): Espruino.BuiltInModules[Name];
/** Another module of the firmware, or a file in Storage. Use `import` for your own files. */
declare function require(name: string): any;

/** The modules that `require` has loaded. */
declare const Modules: {
  getCached(): string[];
  /** Makes `require(name)` give what `source` exports. */
  addCached(name: string, source: string | (() => void)): void;
  removeCached(name: string): void;
  removeAllCached(): void;
};

/** Not on the Jolt.js. `mode` is CBC unless given. */
declare const AES: Record<
  "encrypt" | "decrypt",
  (
    data: Espruino.Data,
    key: Espruino.Data,
    options?: { iv?: Espruino.Data; mode?: "CBC" | "CFB" | "CTR" | "OFB" | "ECB" },
  ) => ArrayBuffer
>;

/** An open file of the FAT file system, which only the ESP32 boards have. */
interface File {
  close(): void;
  /** Gives how many bytes were written. */
  write(data: Espruino.Data): number;
  read(count: number): string | undefined;
  skip(count: number): void;
  seek(position: number): void;
  pipe(destination: unknown, options?: Espruino.PipeOptions): void;
}

// The firmware's modules can be imported as well as required.
declare module "Storage" {
  const members: Espruino.Storage;
  export = members;
}
declare module "Flash" {
  const members: Espruino.Flash;
  export = members;
}
declare module "neopixel" {
  const members: Espruino.Neopixel;
  export = members;
}
declare module "Wifi" {
  const members: Espruino.Wifi;
  export = members;
}
declare module "http" {
  const members: Espruino.Http;
  export = members;
}
declare module "net" {
  const members: Espruino.Net;
  export = members;
}

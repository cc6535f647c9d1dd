import type { I2cBus } from "../board/i2c.ts";
import type { ByteStream } from "../board/serial.ts";
import { robotError } from "./errors.ts";

/** Tells a bus from a stream, and throws if `link` is neither. */
export function isI2c(part: string, link: I2cBus | ByteStream): link is I2cBus {
  if ((link as Partial<I2cBus>)?.readFrom) return true;
  if ((link as Partial<ByteStream>)?.write) return false;
  throw robotError("argument", part + ": needs a bus from openI2c or a port from openSerial.");
}

/** Throws unless `link` is a stream. */
export function checkStream(part: string, link: ByteStream): void {
  if (!link?.write) throw robotError("argument", part + ": needs a port from openSerial.");
}

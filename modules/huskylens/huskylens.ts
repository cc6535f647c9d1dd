import { toByteString } from "../board/bytes.ts";
import type { I2cBus } from "../board/i2c.ts";
import type { ByteStream } from "../board/serial.ts";
import { type I2cDevice } from "../board/i2c-device.ts";
import { isI2c } from "../support/sensor-link.ts";
import { Camera2 } from "./camera2.ts";
import { proRequest } from "./huskylens1.ts";
import { Protocol1 } from "./protocol1.ts";
import { Protocol2 } from "./protocol2.ts";
import { probesFor, type HuskyLensOptions, type Probe } from "./session.ts";

/** HuskyLens 2 takes the first generation's knock for the start of a frame with this much data. */
const MISREAD_LENGTH = 44;
const SAMPLE_BYTES = 16;

function readFromStart(device: I2cDevice, pointer: string): string {
  const bytes = device.attempt(pointer, SAMPLE_BYTES);
  return bytes ? toByteString(bytes) : "";
}

/**
 * Whether an EEPROM with something in it has HuskyLens 2's address: a knock would overwrite it.
 * Unlike the camera, it gives the same bytes again once its pointer, of one or two bytes, is reset.
 */
function holdsMemory(device: I2cDevice): boolean {
  for (let pointer = "\0"; pointer.length < 3; pointer += "\0") {
    const sample = readFromStart(device, pointer);
    const blank = sample === sample.substr(0, 1).repeat(SAMPLE_BYTES);
    if (!blank && sample === readFromStart(device, pointer)) return true;
  }
  return false;
}

function probesForBoth(link: I2cBus | ByteStream): Probe[] {
  const first = probesFor(new Protocol1());
  const second = probesFor(new Protocol2());
  if (isI2c("HuskyLens", link)) {
    for (const probe of second) probe.unsafe = holdsMemory;
    return first.concat(second);
  }
  first[0].knock += "\0".repeat(MISREAD_LENGTH);
  return second.concat(first);
}

/**
 * A HuskyLens of either generation, which it finds out at the first request. What the camera that
 * it finds cannot do rejects with the code `unsupported`.
 */
export class HuskyLens extends Camera2 {
  /** @param link A bus from `openI2c`, or a port from `openSerial`. */
  constructor(link: I2cBus | ByteStream, options?: HuskyLensOptions) {
    super(link, probesForBoth(link), options);
  }

  /** HuskyLens 1: whether it is the Pro model. */
  isPro(): Promise<boolean> {
    return this.session.ask(proRequest());
  }
}

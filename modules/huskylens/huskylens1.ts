import type { I2cBus } from "../board/i2c.ts";
import type { ByteStream } from "../board/serial.ts";
import { sensorError } from "../support/sensor-errors.ts";
import { Camera } from "./camera.ts";
import { Protocol1 } from "./protocol1.ts";
import type { CommonAlgorithm } from "./results.ts";
import { probesFor, type Command, type HuskyLensOptions } from "./session.ts";

const ASK_IS_PRO = 0x3b;

/** The request behind `isPro`. */
export function proRequest(): Command {
  return {
    encode(protocol) {
      if (protocol.generation === 1) return protocol.rawFrame(ASK_IS_PRO, "");
      throw sensorError("HuskyLens", "unsupported", "only generation 1 has a Pro model.");
    },
    decode: (_protocol, answer) => answer.charCodeAt(0) === 1,
  };
}

/** The first HuskyLens (SEN0305 and SEN0336). A program that uses it has no code for the second. */
export class HuskyLens1 extends Camera<CommonAlgorithm> {
  /** @param link A bus from `openI2c`, or a port from `openSerial`. */
  constructor(link: I2cBus | ByteStream, options?: HuskyLensOptions) {
    super(link, probesFor(new Protocol1()), options);
  }

  /** Whether it is the Pro model. */
  isPro(): Promise<boolean> {
    return this.session.ask(proRequest());
  }
}

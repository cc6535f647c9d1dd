// Registers are those of ST's own drivers for the LSM6DS3 and the LSM6DS3TR-C.
import type { I2cBus } from "../../board/i2c.ts";
import { Imu, type ImuOptions } from "./imu.ts";

/** Words change only as a whole, and a transfer goes on to the next register. */
const WHOLE_WORDS = "\x12\x44";
/** The accelerometer's register and the gyro's: each has a rate and a range. */
const AT_52_HZ = "\x10\x38\x38";
const AT_104_HZ = "\x10\x48\x48";
const QUEUE_RATES = "\x08\x08";
const EMPTY_FIFO = "\x0a\x00";
const STREAM_AT_52_HZ = "\x0a\x1e";

/** An LSM6DS3 or LSM6DS3TR-C gyro and accelerometer. Its address is 0x6a, or 0x6b. */
export class LSM6DS3 extends Imu {
  constructor(bus: I2cBus, options: ImuOptions = {}) {
    super(bus, options.address ?? 0x6a, options, {
      part: "LSM6DS3",
      advice: " Its address is 0x6a, or 0x6b with SA0 high. An MPU6050 is another chip.",
      idRegister: "\x0f",
      ids: "\x69\x6a",
      rateRegister: "\x22",
      forceRegister: "\x28",
      levelRegister: "\x3a",
      levelBytes: 3,
      fifoRegister: "\x3e",
      wordBits: -16,
      ratePerCount: 0.035,
      countsPerG: 1000 / 0.122,
      sampleRate: 52,
      settings: (live) => [WHOLE_WORDS, live ? AT_104_HZ : AT_52_HZ],
      fifoStart: () => [EMPTY_FIFO, QUEUE_RATES, STREAM_AT_52_HZ],
      // The third byte says which axis comes next. Any but the first makes a fraction.
      samplesIn: (level) => (((level[1] & 15) << 8) + level[0]) / 3 + level[2] / 256,
    });
  }
}

// Registers are those of InvenSense's MPU-6050 register map, and of its own motion driver.
import type { I2cBus } from "../../board/i2c.ts";
import { Imu, type ImuOptions } from "./imu.ts";

const WAKE_ON_GYRO_CLOCK = "\x6b\x01";
/**
 * The divider, the 20 Hz filter and the two ranges are four registers in a row. At 50 Hz the samples
 * would keep step with the readings, which hides the error of the chip's clock.
 */
const AT_53_HZ = "\x19\x12\x04\x10\x08";
const AT_500_HZ = "\x19\x01\x04\x10\x08";
const QUEUE_RATES = "\x23\x70";
const EMPTY_FIFO = "\x6a\x04";
const STOP_FIFO = "\x6a\x00";
const START_FIFO = "\x6a\x40";

/** An MPU-6050 gyro and accelerometer, as on a GY-521 board. Its address is 0x68, or 0x69. */
export class MPU6050 extends Imu {
  constructor(bus: I2cBus, options: ImuOptions = {}) {
    super(bus, options.address ?? 0x68, options, {
      part: "MPU6050",
      advice: " Its address is 0x68, or 0x69 with AD0 high. An LSM6DS3 is another chip.",
      idRegister: "\x75",
      // Boards that are sold under its name also carry the MPU-6500, the MPU-9250 and copies.
      ids: "\x68\x70\x71\x72\x73\x74\x75\x98",
      rateRegister: "\x43",
      forceRegister: "\x3b",
      levelRegister: "\x72",
      levelBytes: 2,
      fifoRegister: "\x74",
      wordBits: 16,
      ratePerCount: 1 / 32.8,
      countsPerG: 8192,
      sampleRate: 1000 / 19,
      settings: (live) => [WAKE_ON_GYRO_CLOCK, live ? AT_500_HZ : AT_53_HZ],
      fifoStart: () => [STOP_FIFO, QUEUE_RATES, EMPTY_FIFO, START_FIFO],
      samplesIn: (level) => ((level[0] << 8) + level[1]) / 6,
    });
  }
}

import type { Emit, Listen } from "../../board/events.ts";
import type { I2cBus } from "../../board/i2c.ts";
import type { ByteStream } from "../../board/serial.ts";
import { roundInRange } from "../../support/checks.ts";
import { I2cDevice } from "../../board/i2c-device.ts";
import { rejectLater } from "../../support/later.ts";
import { isI2c } from "../../support/sensor-link.ts";
import type { VoiceCommand } from "./commands.ts";
import type { SEN0539Events, Setting, VoiceDriver } from "./driver.ts";
import { I2cVoiceDriver } from "./i2c-driver.ts";
import { UartVoiceDriver } from "./uart-driver.ts";

/** Settings of a {@link SEN0539}. */
export interface SEN0539Options {
  /** On I2C. Default 0x64. */
  address?: number;
}

/**
 * DFRobot's offline voice sensor (DF2301Q). Listen for `command`, or call `getCmdId`. Settings are
 * queued, and each promise resolves when the sensor is ready for the next.
 */
export class SEN0539 {
  /** Adds a listener. On I2C, the sensor is polled while `command` has one. */
  declare readonly on: Listen<SEN0539Events>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<SEN0539Events>;
  /** @internal */
  declare readonly emit: Emit<SEN0539Events>;
  private readonly driver: VoiceDriver;

  /** @param link A bus from `openI2c`, or a port from `openSerial` at 9600 baud. */
  constructor(link: I2cBus | ByteStream, options?: SEN0539Options) {
    const address = roundInRange("SEN0539: the address", options?.address ?? 0x64, 8, 119);
    this.driver = isI2c("SEN0539", link)
      ? new I2cVoiceDriver(this, new I2cDevice("SEN0539", link, address))
      : new UartVoiceDriver(this, link);
  }

  /**
   * The phrase recognised since the last call, or `VoiceCommand.NONE`. On I2C it asks the sensor at
   * most once in 50 ms, and throws a `SensorError` if it has never answered, or has failed ten times in a row.
   */
  getCmdId(): VoiceCommand {
    return this.driver.takeCommand();
  }

  /** Plays the sensor's reply to a phrase. */
  playCmdId(id: number): Promise<void> {
    return this.tell("play", id, "the id", 65535);
  }

  /** Makes it listen, as the wake word does. */
  wake(): Promise<void> {
    return this.tell("wake", 0);
  }

  /** Sets the volume, from 1 to 20, and unmutes. 0 mutes. */
  setVolume(volume: number): Promise<void> {
    return this.tell("volume", volume, "the volume", 20);
  }

  /** Mutes or unmutes its replies. */
  setMuteMode(muted: boolean): Promise<void> {
    return this.tell("mute", muted ? 1 : 0);
  }

  /** Sets how long it listens after the wake word, from 0 to 255 seconds. */
  setWakeTime(seconds: number): Promise<void> {
    return this.tell("wakeTime", seconds, "the wake time", 255);
  }

  /** I2C only: how long it listens after the wake word, in seconds. */
  getWakeTime(): Promise<number> {
    return this.tell("askWakeTime", 0);
  }

  /** UART only: restarts the sensor. */
  reset(): Promise<void> {
    return this.tell("reset", 0);
  }

  /** Stops listening and rejects what is unanswered. The bus or port stays open. */
  close(): void {
    this.driver.close();
  }

  private tell<Value>(
    setting: Setting,
    value: number,
    what?: string,
    max?: number,
  ): Promise<Value> {
    try {
      if (what) value = roundInRange("SEN0539: " + what, value, 0, max!);
      return this.driver.tell(setting, value);
    } catch (error) {
      return rejectLater(error);
    }
  }
}

import type { Emit, Listen } from "../../board/events.ts";
import type { I2cBus } from "../../board/i2c.ts";
import { cancel, onCancel } from "../../helpers/cancel.ts";
import { roundInRange } from "../../support/checks.ts";
import { type ResetEvents, type SensorEvents } from "../../support/sensor-errors.ts";
import { I2cDevice } from "../../board/i2c-device.ts";
import { robotError } from "../../support/errors.ts";
import { rejectLater } from "../../support/later.ts";
import { planConversion, type AdcInput, type ConversionOptions } from "./config.ts";
import { Converter, type Watch } from "./converter.ts";

/** Settings of an {@link ADS1115}. `rangeMv` and `samplesPerSecond` are the defaults of its readings. */
export interface ADS1115Options extends ConversionOptions {
  /** By the ADDR pin: 0x48 at GND (the default), 0x49 at VDD, 0x4a at SDA, 0x4b at SCL. */
  address?: number;
}

/** How an input is read again and again. */
export interface ContinuousOptions extends ConversionOptions {
  /** The shortest time between readings, in ms. Default 20; never less than one conversion. */
  intervalMs?: number;
}

/** Settings of a channel. Its `samplesPerSecond` is 860 unless given here. */
export interface AdcChannelOptions extends ContinuousOptions {
  /** The voltage that reads as 1, in mV. Default 3300. */
  fullScaleMv?: number;
}

/** An input that is read in the background. It serves wherever an `AnalogInput` does. */
export interface AdcChannel {
  /** The newest reading, as 0 to 1 of `fullScaleMv`. Throws while the chip is at fault. */
  read(): number;
  /** Ends its readings. */
  close(): void;
}

/** The events of an {@link ADS1115}, with their arguments. */
export interface ADS1115Events extends SensorEvents, ResetEvents {
  /** A reading of `startContinuous`. */
  reading: [millivolts: number];
}

/** A 16-bit converter with four inputs, on I2C. Readings are queued, so none gets another's result. */
export class ADS1115 {
  /** Adds a listener. */
  declare readonly on: Listen<ADS1115Events>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<ADS1115Events>;
  /** @internal */
  declare readonly emit: Emit<ADS1115Events>;
  private readonly converter: Converter;
  private readonly defaults: ConversionOptions;
  private continuous?: Watch;

  constructor(bus: I2cBus, options: ADS1115Options = {}) {
    this.defaults = options;
    const address = options.address ?? 0x48;
    if (!bus?.readFrom || [0x48, 0x49, 0x4a, 0x4b].indexOf(address) < 0) {
      throw robotError(
        "argument",
        "ADS1115: needs a bus from openI2c, and an address from 0x48 to 0x4b.",
      );
    }
    planConversion(0, options);
    this.converter = new Converter(this, new I2cDevice("ADS1115", bus, address));
  }

  /** Converts once, and resolves with the voltage in mV. */
  read(input: AdcInput, options?: ConversionOptions): Promise<number> {
    return this.convert(input, options, false);
  }

  /** Converts once, and resolves with the count, from -32768 to 32767. */
  readRaw(input: AdcInput, options?: ConversionOptions): Promise<number> {
    return this.convert(input, options, true);
  }

  /** Converts one input until `stopContinuous`, and emits `reading`. Other readings take turns. */
  startContinuous(input: AdcInput, options?: ContinuousOptions): void {
    const watch = planWatch(input, this.defaults, options, (mv) => this.emit("reading", mv));
    this.stopContinuous();
    this.continuous = watch;
    this.converter.setWatched(watch, true);
  }

  /** Ends continuous readings. */
  stopContinuous(): void {
    if (this.continuous) this.converter.setWatched(this.continuous, false);
    this.continuous = undefined;
  }

  /**
   * Reads an input in the background, for a motor's `Potentiometer` or a `ForceSensor`. Resolves
   * once there is a first reading.
   */
  channel(input: AdcInput, options?: AdcChannelOptions): Promise<AdcChannel> {
    const converter = this.converter;
    const fullScaleMv = options?.fullScaleMv ?? 3300;
    const defaults: ConversionOptions = { rangeMv: this.defaults.rangeMv, samplesPerSecond: 860 };
    let watch: Watch;
    try {
      roundInRange("ADS1115: fullScaleMv", fullScaleMv, 1, 6144);
      watch = planWatch(input, defaults, options);
    } catch (error) {
      return rejectLater(error);
    }
    const first = converter.ask<number | undefined>({ conversion: watch.conversion });
    let cancelled = false;
    const opened = first.then((millivolts) => {
      if (cancelled) return undefined as never;
      watch.newest = millivolts;
      converter.setWatched(watch, true);
      return {
        read() {
          if (typeof watch.newest !== "number") throw watch.newest;
          const share = watch.newest / fullScaleMv;
          return Math.min(Math.max(share, 0), 1);
        },
        close: () => converter.setWatched(watch, false),
      };
    });
    return onCancel(opened, () => {
      cancelled = true;
      return cancel(first);
    });
  }

  /** Stops converting and rejects what is unanswered. The bus stays open. */
  close(): void {
    this.converter.close();
  }

  private convert(
    input: AdcInput,
    options: ConversionOptions | undefined,
    raw: boolean,
  ): Promise<number> {
    try {
      return this.converter.ask({ conversion: planConversion(input, this.defaults, options), raw });
    } catch (error) {
      return rejectLater(error);
    }
  }
}

function planWatch(
  input: AdcInput,
  defaults: ConversionOptions,
  options: ContinuousOptions | undefined,
  deliver?: Watch["deliver"],
): Watch {
  const conversion = planConversion(input, defaults, options);
  const wanted = roundInRange("ADS1115: intervalMs", options?.intervalMs ?? 20, 0, 36e5);
  return { conversion, intervalMs: Math.max(wanted, conversion.periodMs), dueAt: 0, deliver };
}

import type { Emit, Listen } from "../board/events.ts";
import type { InputPin, OutputPin } from "../board/pins.ts";
import { checkRange } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { type SensorEvents } from "../support/sensor-errors.ts";
import { Pinger } from "./pinger.ts";

/** A light whose brightness can be set, such as a `PwmOutput` with an LED. */
export interface Dimmable {
  /** Sets the brightness, in percent. */
  duty(percent: number): unknown;
}

/** The wiring and settings of an {@link UltrasonicSensor}. */
export interface UltrasonicSensorOptions {
  /** Wired to TRIG. */
  trigger: OutputPin;
  /** ECHO gives 5 V: connect it through a voltage divider. */
  echo: InputPin;
  /** Of the air, in °C. Default 20. */
  temperature?: number;
  /** The LEDs that `lights` sets. Default: none. */
  lights?: Dimmable[];
}

/** The events of an {@link UltrasonicSensor}, with their arguments. */
export interface UltrasonicSensorEvents extends SensorEvents {
  /** Polling has measured a distance in mm, or found nothing in range (undefined). */
  distance: [millimetres: number | undefined];
}

/** The LEDs of an ultrasonic sensor. If it has none, these do nothing. */
export class USLights {
  /** @internal */
  constructor(private readonly leds: Dimmable[]) {}

  /** Sets the brightness in percent: one value for all, or one for each. Default 100. */
  on(brightness?: number | readonly number[]): void {
    const leds = this.leds;
    const levels = brightness ?? 100;
    if (typeof levels !== "number" && leds.length && levels.length !== leds.length) {
      throw robotError("argument", `UltrasonicSensor: give one brightness, or ${leds.length}.`);
    }
    leds.forEach((led, index) => led.duty(typeof levels === "number" ? levels : levels[index]));
  }

  /** Turns them all off. */
  off(): void {
    this.on(0);
  }
}

/** An HC-SR04 distance sensor. */
export class UltrasonicSensor {
  /** Adds a listener. */
  declare readonly on: Listen<UltrasonicSensorEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<UltrasonicSensorEvents>;
  /** @internal */
  declare readonly emit: Emit<UltrasonicSensorEvents>;
  /** Its LEDs. */
  readonly lights: USLights;
  private readonly pinger: Pinger;

  constructor(options: UltrasonicSensorOptions) {
    const mmPerMs = speedOfSound(options.temperature ?? 20);
    this.pinger = new Pinger(this, options.trigger, options.echo, mmPerMs);
    this.lights = new USLights(options.lights || []);
  }

  /** Measures in mm. Resolves with undefined if nothing is within 4 m; rejects if the sensor is silent. */
  distance(): Promise<number | undefined> {
    return this.pinger.ask({});
  }

  /**
   * Measures until `stopPolling`, and emits `distance`.
   * @param options `intervalMs` is the shortest time between measurements. Default and least: 60.
   */
  startPolling(options?: { intervalMs?: number }): void {
    const resolve = (distance: unknown): void => this.emit("distance", distance as number);
    this.pinger.poll({ resolve }, options?.intervalMs ?? 60);
  }

  /** Ends polling. */
  stopPolling(): void {
    this.pinger.poll();
  }

  /** Sets the temperature of the air, in °C. Sound is 0.18% faster for each degree. */
  setTemperature(celsius: number): void {
    this.pinger.mmPerMs = speedOfSound(celsius);
  }

  /** Turns its lights off, rejects what is unanswered and frees its two pins. */
  close(): void {
    this.lights.off();
    this.pinger.close();
  }
}

/** In mm/ms. */
function speedOfSound(celsius: number): number {
  checkRange("UltrasonicSensor: the temperature", celsius, -50, 100);
  return 331.4 + 0.62 * celsius;
}

import { UserError } from "../../support/user-error.ts";
import type { Device, HubPort, Json, Part, PinPort } from "../device.ts";
import { switchHandle, type Handles } from "../handles.ts";
import type { HiccupHooks } from "../hiccups/hiccup.ts";
import { product } from "../product.ts";
import { onceWarnOfOpenConsole } from "./open-console.ts";
import { Plug } from "./plug.ts";

/** The pulses at the two ends of the travel, in µs. */
const PULSE_RANGES = { ideal: [1000, 2000], common: [600, 2400] };

/** The wiring and make of a simulated servo. */
export interface ServoModelOptions {
  /** The GPIO of its signal. */
  pin: number;
  /**
   * A `common` hobby servo turns its 180 degrees between 600 and 2400 µs, so it reaches only 50
   * degrees each way between 1000 and 2000. Default `ideal`, which needs just those.
   */
  model?: keyof typeof PULSE_RANGES;
  /** The pulse that gives `minAngle`, in µs. Default: the model's. */
  minPulseMicros?: number;
  /** The pulse that gives `maxAngle`, in µs. Default: the model's. */
  maxPulseMicros?: number;
  /** In degrees. Default -90. */
  minAngle?: number;
  /** In degrees. Default 90. */
  maxAngle?: number;
  /** In deg/s. Default 600. */
  speed?: number;
  /** @deprecated Use `minPulseMicros`. */
  minPulse?: number;
  /** @deprecated Use `maxPulseMicros`. */
  maxPulse?: number;
}

/** What a servo needs of the pin or PWM board that feeds it. */
export type PulseSource = Pick<PinPort, "pulseMicros" | "onChange">;

/** A servo ignores pulses outside this range, in µs. */
const [SHORTEST, LONGEST] = [300, 3000];

/** A hobby servo. It turns at its top speed to where the pulses point, and stays put without any. */
export class ServoModel implements Device {
  readonly kind = "servo";
  /** Where the pulses point, in degrees; undefined while there are none. */
  target?: number;
  /** @internal */
  readonly hiccups: HiccupHooks = {
    gearPlay: ({ degrees }) => {
      this.startFromHere();
      this.play = degrees;
    },
  };
  private readonly speed: number;
  private readonly plug: Plug;
  private isBlocked = false;
  /** The slack between the gears and the horn, in degrees. */
  private play = 0;
  /** Where the gears and the horn were at the last change, and the battery's share then. */
  private start: { timeMs: number; gears: number; horn: number; supply: number };

  constructor(
    private readonly hub: HubPort,
    private readonly source: PulseSource,
    options: Omit<ServoModelOptions, "pin">,
  ) {
    const range = PULSE_RANGES[options.model ?? "ideal"];
    if (!range)
      throw new UserError(`A servo's model is "ideal" or "common", not ${options.model}.`);
    const minPulse = options.minPulseMicros ?? options.minPulse ?? range[0];
    const maxPulse = options.maxPulseMicros ?? options.maxPulse ?? range[1];
    const { minAngle = -90, maxAngle = 90 } = options;
    const noteDriving = onceWarnOfOpenConsole(hub);
    this.speed = options.speed ?? 600;
    const middle = (minAngle + maxAngle) / 2;
    this.start = { timeMs: 0, gears: middle, horn: middle, supply: 1 };
    const update = (): void => {
      this.startFromHere();
      const pulse = this.pulseMicros;
      const share = Math.min(1, Math.max(0, (pulse - minPulse) / (maxPulse - minPulse)));
      const heard = pulse >= SHORTEST && pulse <= LONGEST;
      this.target = heard ? minAngle + share * (maxAngle - minAngle) : undefined;
      if (heard) noteDriving();
    };
    this.plug = new Plug(update);
    source.onChange(update);
  }

  /** The width of the pulses that it gets, in µs, or 0. */
  get pulseMicros(): number {
    return this.plug.isIn ? this.source.pulseMicros : 0;
  }

  /** Where the horn is, in degrees. */
  get angle(): number {
    const gears = this.gears();
    return Math.max(gears - this.play / 2, Math.min(gears + this.play / 2, this.start.horn));
  }

  faultHandles(): Handles {
    const block = (isBlocked: boolean): void => {
      this.startFromHere();
      this.isBlocked = isBlocked;
    };
    return { ...this.plug.faultHandles(), Blocked: switchHandle(this.isBlocked, block) };
  }

  snapshot(): Record<string, Json> {
    const { angle, target = null, pulseMicros, plug } = this;
    return { angle, target, pulseMicros, ...plug.snapshot() };
  }

  private gears(): number {
    const { timeMs, gears, supply } = this.start;
    if (this.isBlocked) return gears;
    const reach = (this.speed * supply * (this.hub.clock.now - timeMs)) / 1000;
    return gears + Math.max(-reach, Math.min(reach, (this.target ?? gears) - gears));
  }

  private startFromHere(): void {
    const { clock, supply } = this.hub;
    this.start = { timeMs: clock.now, gears: this.gears(), horn: this.angle, supply };
  }
}

/** A hobby servo on a pin. */
export function servo(options: ServoModelOptions): Part<ServoModel> {
  return product("servo", options, (hub) => new ServoModel(hub, hub.pin(options.pin), options));
}

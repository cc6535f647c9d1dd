// Everything that passes between a device and its hub goes through here, so any device, a user's
// own included, has the hiccups of its wiring with no code of its own.
import type { Random } from "../core/random.ts";
import type { Clock } from "../core/scheduler.ts";
import type { HubPort, I2cTarget, PinPort, SerialPeer } from "../device.ts";
import type { HiccupHooks } from "./hiccup.ts";

type AnalogLevel = number | (() => number);

const SPIKE_MS = 0.02;
const SPIKE_PERIOD_MS = 5;

/** `target`, with some members replaced. The others stay live, and keep their own `this`. */
function overlay<Target extends object>(target: Target, members: object): Target {
  const methods = new Map<string | symbol, unknown>(Object.entries(members));
  return new Proxy(target, {
    get(_, name) {
      const method = methods.get(name);
      if (method) return method;
      const value = Reflect.get(target, name);
      if (typeof value !== "function") return value;
      return methods.set(name, value.bind(target)).get(name);
    },
    set: (_, name, value) => Reflect.set(target, name, value),
  });
}

/** The wires of one device. */
export class Cable {
  /** The hiccups that its wiring allows, as far as the device has used that. */
  readonly hooks: HiccupHooks = {};
  /** Whether the device is on an I2C bus or a serial line. */
  hasBus = false;

  private failures = 0;
  private misreadings = 0;
  /** How many hiccups keep it out at present. */
  private outages = 0;
  private readonly powerListeners: ((powered: boolean) => void)[] = [];
  /** The level at which the device holds each of its digital lines. */
  private readonly levels = new Map<PinPort, boolean | undefined>();
  /** The same for its analog lines. */
  private readonly voltages = new Map<PinPort, AnalogLevel>();
  private hub?: HubPort;

  constructor(private readonly random: Random) {}

  /** `hub` as the device is to see it. */
  wrap(hub: HubPort): HubPort {
    const pins = new Map<number, PinPort>();
    const members: Partial<HubPort> = {
      onPower: (listener) => {
        this.hub = hub;
        this.powerListeners.push(listener);
        this.hooks.reset = ({ ms }) => this.cutPower(ms);
        hub.onPower(listener);
      },
      pin: (gpio) => {
        if (!pins.has(gpio)) pins.set(gpio, this.wrapPin(hub.pin(gpio), hub));
        return pins.get(gpio)!;
      },
      i2c: (target, wiring) => hub.i2c(this.wrapTarget(target, hub), wiring),
      serial: (wiring) => this.wrapSerial(hub.serial(wiring), hub),
    };
    // A spread would freeze the getters.
    const all = {
      ...Object.getOwnPropertyDescriptors(hub),
      ...Object.getOwnPropertyDescriptors(members),
    };
    return Object.defineProperties({} as HubPort, all as PropertyDescriptorMap);
  }

  private wrapTarget(target: I2cTarget, hub: HubPort): I2cTarget {
    this.allowBusHiccups(hub);
    const isOut = (): boolean => this.outages > 0;
    return {
      get address() {
        return target.address;
      },
      get stretchMicros() {
        return isOut() ? 0 : target.stretchMicros;
      },
      write: (bytes, stop) => !this.fails() && target.write(bytes, stop),
      read: (count) => {
        const bytes = this.fails() ? undefined : target.read(count);
        return bytes && this.garbled(bytes);
      },
    };
  }

  private wrapSerial(line: SerialPeer, hub: HubPort): SerialPeer {
    this.allowBusHiccups(hub);
    const sending =
      (name: string) =>
      (bytes: ArrayLike<number>, ...rest: unknown[]): void => {
        if (this.fails()) return;
        Reflect.get(line, name).call(line, this.garbled(bytes), ...rest);
      };
    return overlay(line, {
      write: sending("write"),
      // What the line of another hub calls, on a wire between two.
      toHub: sending("toHub"),
      onData: (listener: (bytes: Uint8Array) => void) =>
        line.onData((bytes) => this.fails() || listener(bytes)),
    });
  }

  private wrapPin(pin: PinPort, hub: HubPort): PinPort {
    return overlay(pin, {
      drive: (high: boolean | undefined, edgeMs?: number) => {
        if (!this.levels.has(pin)) {
          this.allowUnplugging(hub);
          this.hooks.wrongReading ??= ({ count }) => this.spike(count, hub.clock);
        }
        this.levels.set(pin, high);
        if (!this.outages) pin.drive(high, edgeMs);
      },
      setAnalog: (level: AnalogLevel) => {
        this.allowUnplugging(hub);
        this.allowMisreading();
        this.voltages.set(pin, level);
        this.showVoltage(pin, level);
      },
      onNeoPixels: (listener: (bytes: Uint8Array) => void) => {
        this.allowUnplugging(hub);
        this.allowFailing();
        pin.onNeoPixels((bytes) => this.fails() || listener(bytes));
      },
    });
  }

  private allowBusHiccups(hub: HubPort): void {
    this.hasBus = true;
    this.allowUnplugging(hub);
    this.allowFailing();
    this.allowMisreading();
  }

  private allowFailing(): void {
    this.hooks.failedTransfer = ({ count }) => void (this.failures = count);
  }

  private allowMisreading(): void {
    this.hooks.wrongReading = ({ count }) => {
      this.misreadings = count;
      this.showLevels();
    };
  }

  private allowUnplugging({ clock }: HubPort): void {
    this.hooks.unplugged ??= ({ ms }) => this.unplug(ms, clock);
  }

  private fails(): boolean {
    if (this.outages) return true;
    if (!this.failures) return false;
    this.failures--;
    return true;
  }

  private misreads(): boolean {
    if (!this.misreadings) return false;
    this.misreadings--;
    return true;
  }

  private garbled(bytes: ArrayLike<number>): ArrayLike<number> {
    if (!bytes.length || !this.misreads()) return bytes;
    const wrong = Uint8Array.from(bytes);
    wrong[this.random.integer(0, wrong.length - 1)] ^= this.random.integer(1, 255);
    return wrong;
  }

  private spike(count: number, clock: Clock): void {
    const pins = [...this.levels.keys()];
    for (let index = 0; index < count; index++) {
      const pin = pins[this.random.integer(0, pins.length - 1)];
      clock.after(index * SPIKE_PERIOD_MS, () => {
        // A line that is let go is taken to be pulled up.
        if (!this.outages) pin.drive(!(this.levels.get(pin) ?? true));
        clock.after(SPIKE_MS, () => this.showLevels());
      });
    }
  }

  private unplug(ms: number, clock: Clock): void {
    this.outages++;
    this.showLevels();
    clock.after(ms, () => {
      this.outages--;
      this.showLevels();
    });
  }

  private showLevels(): void {
    for (const [pin, high] of this.levels) pin.drive(this.outages ? undefined : high);
    for (const [pin, level] of this.voltages) this.showVoltage(pin, level);
  }

  private showVoltage(pin: PinPort, level: AnalogLevel): void {
    if (this.outages) return pin.setAnalog(0);
    if (!this.misreadings) return pin.setAnalog(level);
    pin.setAnalog(() => {
      if (this.misreads()) return this.random.next();
      return typeof level === "function" ? level() : level;
    });
  }

  private cutPower(ms: number): void {
    const hub = this.hub!;
    const tell = (powered: boolean): void => {
      if (hub.powered) for (const listener of this.powerListeners) listener(powered);
    };
    tell(false);
    this.unplug(ms, hub.clock);
    hub.clock.after(ms, () => tell(true));
  }
}

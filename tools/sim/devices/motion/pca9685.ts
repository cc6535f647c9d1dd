// The PCA9685, after NXP's data sheet.
import { UserError } from "../../../support/user-error.ts";
import type { Device, HubPort, I2cPins, Json, Part } from "../../device.ts";
import { switchHandle, type Handles } from "../../handles.ts";
import type { HiccupHooks } from "../../hiccups/hiccup.ts";
import { product } from "../../product.ts";
import { ServoModel, type ServoModelOptions } from "../servo.ts";

/** The wiring of a simulated PCA9685, and the make of its servos. */
export interface PCA9685ModelOptions extends Omit<ServoModelOptions, "pin"> {
  /** The channels that have a servo. */
  servos: number[];
  /** Default 0x40. */
  address?: number;
  /** Default: any bus of the hub. */
  pins?: I2cPins;
  /** Default 25000000. */
  oscillatorHz?: number;
  /** How to draw them: as one chain, like a snake, or as legs of a hip and a knee each. */
  layout?: "chain" | "legs";
  /** What plots call each of `servos`. Default: by the layout, such as "front left hip". */
  names?: string[];
}

const REGISTER = { mode1: 0, mode2: 1, led0: 6, lastLed: 69, allLeds: 250, preScale: 254 };
const MODE1 = { restart: 0x80, autoIncrement: 0x20, sleep: 0x10, allCall: 0x01 };
const MODE2 = { invert: 0x10, totemPole: 0x04 };
/** Bit 12 of an ON or OFF count holds the output there. OFF wins. */
const FULL = 0x1000;
const COUNTS = 4096;
const CHANNELS = 16;

/** A 16-channel PWM board with servos. It has power while its hub does. */
export class PCA9685Model implements Device {
  readonly kind = "pca9685";
  /** Its 7-bit I2C address. */
  readonly address: number;
  /** How many writes have reached its channels' registers. */
  writes = 0;
  /** Set it to false to pull out the I2C cable. The pulses go on. */
  connected = true;
  /** @internal */
  readonly hiccups: HiccupHooks = {
    gearPlay: (size) => this.servos.forEach((servo) => servo.hiccups.gearPlay!(size)),
  };
  private readonly registers = Buffer.alloc(256);
  private readonly servos = new Map<number, ServoModel>();
  private readonly listeners: (() => void)[] = [];
  private pointer = 0;

  constructor(
    hub: HubPort,
    private readonly options: PCA9685ModelOptions,
  ) {
    this.address = options.address ?? 0x40;
    for (const channel of options.servos) {
      if (!Number.isInteger(channel) || channel < 0 || channel >= CHANNELS) {
        throw new UserError(`A PCA9685 has channels 0 to 15, not ${channel}.`);
      }
      const source = { pulseMicros: 0, onChange: (heed: () => void) => void (changed = heed) };
      let changed = (): void => {};
      this.servos.set(channel, new ServoModel(hub, source, options));
      this.listeners.push(() => {
        source.pulseMicros = this.pulseMicros(channel);
        changed();
      });
    }
    this.powerUp();
    hub.onPower(() => this.powerUp());
    hub.i2c(this, options.pins);
  }

  /** Where the horn of a channel's servo is, in degrees. */
  angle(channel: number): number {
    const servo = this.servos.get(channel);
    if (!servo) throw new UserError(`Channel ${channel} is not among this PCA9685's servos.`);
    return servo.angle;
  }

  /** The width of a channel's pulses in µs, or 0 if it gives none. */
  pulseMicros(channel: number): number {
    const { registers } = this;
    const [on, off] = [0, 2].map((at) => registers.readUInt16LE(REGISTER.led0 + 4 * channel + at));
    const halted = registers[REGISTER.mode1] & (MODE1.sleep | MODE1.restart);
    if (halted || (on | off) & FULL) return 0;
    const high = (off - on) & (COUNTS - 1);
    const counts = registers[REGISTER.mode2] & MODE2.invert ? COUNTS - high : high;
    return (
      (counts * (registers[REGISTER.preScale] + 1) * 1e6) / (this.options.oscillatorHz ?? 25e6)
    );
  }

  /** @internal */
  write(bytes: Uint8Array): boolean {
    if (!this.connected) return false;
    this.pointer = bytes[0];
    if (bytes.length > 1 && bytes[0] >= REGISTER.led0 && bytes[0] <= REGISTER.lastLed)
      this.writes++;
    for (const value of bytes.subarray(1)) this.store(this.nextRegister(), value);
    for (const listener of this.listeners) listener();
    return true;
  }

  /** @internal */
  read(count: number): number[] | undefined {
    if (!this.connected) return undefined;
    return Array.from({ length: count }, () => this.registers[this.nextRegister()]);
  }

  faultHandles(): Handles {
    const handles: Handles = {
      Unplugged: switchHandle(!this.connected, (out) => (this.connected = !out)),
    };
    for (const [channel, servo] of this.servos) {
      const name = this.options.names?.[this.options.servos.indexOf(channel)];
      const title = `Servo ${channel}${name === undefined ? "" : ` (${name})`}`;
      for (const [label, handle] of Object.entries(servo.faultHandles()))
        handles[`${title} ${label.toLowerCase()}`] = handle;
    }
    return handles;
  }

  snapshot(): Record<string, Json> {
    const servos = [...this.servos].map(([channel, servo], index) => {
      const name = this.options.names?.[index];
      return { channel, ...(name !== undefined && { name }), ...servo.snapshot() };
    });
    return { layout: this.options.layout ?? null, servos };
  }

  private powerUp(): void {
    const { registers } = this;
    registers.fill(0);
    this.store(REGISTER.allLeds + 3, FULL >> 8);
    registers[REGISTER.mode1] = MODE1.sleep | MODE1.allCall;
    registers[REGISTER.mode2] = MODE2.totemPole;
    registers[REGISTER.preScale] = 0x1e;
    for (const listener of this.listeners) listener();
  }

  private nextRegister(): number {
    const register = this.pointer;
    if (this.registers[REGISTER.mode1] & MODE1.autoIncrement) {
      const wraps = register === REGISTER.lastLed || register >= REGISTER.preScale;
      this.pointer = wraps ? 0 : register + 1;
    }
    return register;
  }

  private store(register: number, value: number): void {
    const { registers } = this;
    const mode = registers[REGISTER.mode1];
    if (register === REGISTER.mode1) {
      // Falling asleep with pulses running leaves them off until a restart is asked for.
      const cutShort = value & MODE1.sleep && this.isPulsing();
      const waiting = cutShort || (mode & MODE1.restart && !(value & MODE1.restart));
      registers[register] = (value & ~MODE1.restart) | (waiting ? MODE1.restart : 0);
    } else if (register === REGISTER.preScale) {
      if (mode & MODE1.sleep) registers[register] = Math.max(3, value);
    } else if (register >= REGISTER.allLeds && register < REGISTER.preScale) {
      for (let channel = 0; channel < CHANNELS; channel++) {
        this.store(REGISTER.led0 + 4 * channel + register - REGISTER.allLeds, value);
      }
    } else if (register <= REGISTER.lastLed) {
      registers[register] = value;
      if (register >= REGISTER.led0 && !(mode & MODE1.sleep)) {
        registers[REGISTER.mode1] &= ~MODE1.restart;
      }
    }
  }

  private isPulsing(): boolean {
    return Array.from({ length: CHANNELS }, (_, channel) => this.pulseMicros(channel)).some(
      Boolean,
    );
  }
}

/** A PCA9685 on I2C, with hobby servos. */
export function pca9685(options: PCA9685ModelOptions): Part<PCA9685Model> {
  return product("pca9685", options, (hub) => new PCA9685Model(hub, options));
}

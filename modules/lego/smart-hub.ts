import { toByteString } from "../board/bytes.ts";
import type { Listen } from "../board/events.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../board/safety.ts";
import { cancel, onCancel } from "../helpers/cancel.ts";
import { unpack } from "../serialtalk/struct.ts";
import { refuse } from "../support/checks.ts";
import { portId, roundInRange, toPercent, type LegoPort } from "./checks.ts";
import { outcomeOf, REFUSAL_MS, settleIn, type Command, type LegoOutcome } from "./command.ts";
import { LegoDevice, type LegoEvents, type LegoOptions } from "./device.ts";
import { inputOf, readValues } from "./inputs.ts";
import { END_BRAKE, frame, MODE_DATA, OUTPUT } from "./messages.ts";
import { ACCELEROMETER, DEGREES_PER_SECOND_PER_COUNT, GYRO } from "./motion-sensor.ts";
import { MILLI_G_PER_COUNT, readMotion, TILT, toAxes, toOrientation } from "./motion-sensor.ts";
import type { Axes } from "./motion-sensor.ts";
import { angleMove, powerCommand, presetCommand, speedCommand, targetMove } from "./moves.ts";
import { timedMove, type LegoMoveOptions, type LegoRunOptions } from "./moves.ts";
import { poll } from "./poll.ts";
import type { Port } from "./port.ts";

/** Settings of a {@link SmartHub}. Without a `name`, the nearest hub is taken. */
export interface SmartHubOptions extends LegoOptions, SafetyOptions {
  /** The only kind of hub to connect to. Default: either. */
  model?: "technic" | "city";
}

// What each kind of hub advertises as its type.
const TECHNIC_HUB = "\x80";
const CITY_HUB = "\x41";
const LIGHT_PORT = 0x32;
/** What a write of 20 bytes has room for. */
const MAX_MODE_DATA = 13;

function typesOf(model?: string): string {
  if (model === "technic") return TECHNIC_HUB;
  if (model === "city") return CITY_HUB;
  if (model) refuse("SmartHub: model", '"technic" or "city"', model);
  return TECHNIC_HUB + CITY_HUB;
}

/** A LEGO Technic or City hub that runs LEGO's own firmware. It is sought from the start. */
export class SmartHub extends LegoDevice {
  /** Adds a listener. */
  declare readonly on: Listen<LegoEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<LegoEvents>;
  /** @internal Whether its motors are to stay off. */
  halted = false;
  /** @internal Since when the motion sensor has been asked for in vain. */
  motionMissedSince?: number;
  private readonly halt: Halt;

  constructor(options: SmartHubOptions = {}) {
    super("SmartHub", typesOf(options.model), LIGHT_PORT, options);
    this.halt = (halted) => {
      this.halted = halted;
      if (halted) this.stopMotors();
    };
    guard(this.halt, options);
  }

  /** Powers a motor or light at a duty in percent, limited to -100 to 100. 0 lets it coast. */
  dc(port: LegoPort, duty: number): Promise<LegoOutcome> {
    const at = this.portAt(portId(port));
    return this.drive(at, powerCommand(at, toPercent("LEGO: a duty", duty)));
  }

  /** Shorts a motor, so that it stops quickly. */
  brake(port: LegoPort): Promise<LegoOutcome> {
    const at = this.portAt(portId(port));
    return this.drive(at, powerCommand(at, END_BRAKE));
  }

  /** Keeps a speed in percent, limited to -100 to 100. 0 holds the motor where it is. */
  run(port: LegoPort, speed: number, options: LegoRunOptions = {}): Promise<LegoOutcome> {
    const at = this.portAt(portId(port));
    return this.drive(at, speedCommand(at, speed, options));
  }

  /** Runs for 0 to 32767 ms. */
  runTime(port: LegoPort, ms: number, options: LegoMoveOptions = {}): Promise<LegoOutcome> {
    const at = this.portAt(portId(port));
    return this.drive(at, timedMove(at, ms, options));
  }

  /** Turns by `degrees`. Either a negative angle or a negative speed reverses it. */
  runAngle(port: LegoPort, degrees: number, options: LegoMoveOptions = {}): Promise<LegoOutcome> {
    const at = this.portAt(portId(port));
    return this.drive(at, angleMove(at, degrees, options));
  }

  /** Turns to an angle in degrees, counting whole turns from where it was switched on or reset. */
  runTarget(port: LegoPort, degrees: number, options: LegoMoveOptions = {}): Promise<LegoOutcome> {
    const at = this.portAt(portId(port));
    return this.drive(at, targetMove(at, degrees, options));
  }

  /** Stops a motor, and calls its position `degrees` (default 0). Await it before the next command. */
  resetAngle(port: LegoPort, degrees = 0): Promise<LegoOutcome> {
    const at = this.portAt(portId(port));
    return this.drive(at, presetCommand(at, degrees));
  }

  /** LEGO's number for the type of device at a port, or undefined if there is none. */
  deviceType(port: LegoPort): number | undefined {
    return this.deviceTypes[portId(port)] || undefined;
  }

  /** Resolves with the type of the device at a port. Rejects if there is none in `attachTimeoutMs`. */
  waitForPort(port: LegoPort): Promise<number> {
    const at = this.portAt(portId(port));
    const read = (): number | undefined => this.deviceType(port);
    return poll(this, read, this.attachTimeoutMs, () => at.absence());
  }

  /**
   * Puts a port in a mode, on this link and each later one, and writes any `data` to that mode once.
   * @returns Resolves with its first values, or after writing `data`, with none.
   */
  mode(port: LegoPort, mode: number, ...data: number[]): Promise<number[]> {
    const at = this.portAt(portId(port));
    const input = inputOf(at);
    const number = roundInRange("LEGO: a mode", mode, 0, 255);
    if (!data.length) {
      if (number !== input.wantedMode) input.subscribe(number);
      return readValues(
        at,
        () => number,
        (values) => values,
      );
    }
    roundInRange("LEGO: the length of the data", data.length, 1, MAX_MODE_DATA);
    const bytes = data.map((byte) => roundInRange("LEGO: a byte", byte, -128, 255));
    const announced = this.waitForPort(port);
    const written = announced.then((type) => {
      // Mode 0 of a motor is its power, which must be cut like any other.
      const isPower = number === 0;
      if (!type || (isPower && (this.halted || this.outbox.whenDrained))) return [];
      if (isPower) at.setPowered(true);
      input.subscribe(number, frame([OUTPUT, at.wireId, 0, MODE_DATA, number].concat(bytes)));
      return [];
    });
    return onCancel(written, () => cancel(announced));
  }

  /** A port's last values, unscaled; undefined until they come. With no mode set, it sets mode 0. */
  get(port: LegoPort): number[] | undefined {
    const input = inputOf(this.portAt(portId(port)));
    return input.values(input.wantedMode ?? 0);
  }

  /** Has a port or a motion sensor stop reporting until it is next read, which spares this hub the messages. */
  unsubscribe(port: LegoPort | "acc" | "gyro" | "tilt"): void {
    const sensor = ["acc", "gyro", "tilt"].indexOf(port as string);
    this.ports[
      sensor < 0 ? portId(port as LegoPort) : ACCELEROMETER + sensor
    ]?.input?.unsubscribe();
  }

  /**
   * The last values of any port, by its number in the protocol, read with a format of Python's
   * `struct`. Undefined until they come, or if the format does not fit them.
   */
  unpackData(wirePort: number, format = "3h"): number[] | undefined {
    const input = inputOf(this.portAt(roundInRange("LEGO: a port's number", wirePort, 0, 255)));
    const raw = input.rawValues(input.wantedMode ?? 0);
    return raw && (unpack(format, toByteString(raw)) as number[] | undefined);
  }

  /** The accelerometer's three raw values; undefined until they come. */
  acc(): number[] | undefined {
    return readMotion(this, ACCELEROMETER);
  }

  /** The gyro's three raw values; undefined until they come. */
  gyro(): number[] | undefined {
    return readMotion(this, GYRO);
  }

  /** The tilt sensor's three raw values; undefined until they come. */
  tilt(): number[] | undefined {
    return readMotion(this, TILT);
  }

  /** In thousandths of g; undefined until it comes. */
  accelerometer(): Axes | undefined {
    return toAxes(this.acc(), MILLI_G_PER_COUNT);
  }

  /** In deg/s; undefined until it comes. */
  gyroscope(): Axes | undefined {
    return toAxes(this.gyro(), DEGREES_PER_SECOND_PER_COUNT);
  }

  /** How far it is turned about each axis, in degrees; undefined until that comes. */
  orientation(): Axes | undefined {
    return toOrientation(this.tilt());
  }

  /** Stops the motors, and drops the link for good. Resolves when that is done. */
  override close(): Promise<void> {
    unguard(this.halt);
    return super.close();
  }

  /** @internal Submits a motor's command, unless motors are to stay off. */
  order(port: Port, command: Command): void {
    if (this.halted || this.outbox.whenDrained) settleIn(REFUSAL_MS, command, "stopped");
    else port.submit(command);
  }

  protected override stopMotors(): void {
    this.ports.forEach((port) => {
      if (port.powered) this.cutPower(port);
    });
  }

  private cutPower(port: Port): void {
    port.finish("stopped");
    port.setPowered(false);
    const stop = powerCommand(port, 0);
    stop.settle = () => {};
    if (this.deviceTypes[port.wireId]) port.submit(stop);
  }

  private drive(port: Port, command: Command): Promise<LegoOutcome> {
    // A stop that is cancelled must still go out.
    const outcome = outcomeOf(command, () => {
      if (port.command === command && command.powers) this.cutPower(port);
    });
    this.order(port, command);
    return outcome;
  }
}

// Which simulated part stands for each class of the libraries, and for each call of the firmware.
import type { Part } from "../../device.ts";
import * as sim from "../../parts.ts";
import { Call, Fields, Outside } from "./values.ts";

/** A part, and what it takes up. */
export interface Finding {
  /** Such as "servo". */
  noun: string;
  /** GPIO numbers. The finding is dropped if one is not known, or another part has it. */
  pins: unknown[];
  /** What tells it from others of its kind on a bus. */
  address?: unknown;
  /** For a part without pins. Default "I2C". */
  bus?: string;
  part: Part;
  /** The motors that are plugged into it, each with the call that stands for it, if one does. */
  motors?: { port: string | number; part: Part; call?: Call }[];
}

/** `others` are all the calls of the program. */
type Recipe = (call: Call, others: Call[]) => Finding | undefined;

// An option can be anything here. The models check their own.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Options = any;

const MOTOR_MODELS: Options = {
  TECHNIC_M: "technicM",
  TECHNIC_L: "technicL",
  N20: "n20",
  TT: "tt",
};
const DEFAULT_STRIP_PIN = 21;
/** For a strip whose length cannot be read from the program. */
const USUAL_LEDS = 8;
/** In volts: two full lithium cells, for a program that does not say what is low. */
const FULL_BATTERY = 8.4;
/** In Hz. PWM that is no faster than this is taken to be for a servo. */
const FASTEST_SERVO = 60;

const isPlain = (value: unknown): boolean => value !== undefined && typeof value !== "object";
const field = (object: unknown, key: string): unknown =>
  object instanceof Fields ? object.get(key) : undefined;

/** Whether `value` comes from a call of the class or function `name`. */
export const isMadeBy = (value: unknown, name: string): value is Call =>
  value instanceof Call && value.callee.name === name;

/** Those of the named options that are known. */
export function pick(object: unknown, ...keys: string[]): Options {
  return Object.fromEntries(
    keys.map((key) => [key, field(object, key)]).filter(([, value]) => isPlain(value)),
  );
}

/** The pin of an analog source, which is given as a number or as an `AnalogInput`. */
const pinOf = (source: unknown): unknown =>
  isMadeBy(source, "AnalogInput") ? source.args[0] : source;

function onPin(
  noun: string,
  pin: unknown,
  make: (options: Options) => Part,
  options = {},
): Finding {
  return { noun, pins: [pin], part: make({ pin, ...options }) };
}

/** The pins of an I2C bus. Without them, a part is on any bus. */
function i2cPins(bus: unknown): Options {
  const pins = isMadeBy(bus, "openI2c") ? pick(bus.args[0], "sda", "scl") : {};
  return Object.keys(pins).length === 2 ? pins : undefined;
}

/** Where a part is that takes its bus and its options as its first two arguments. */
const i2cPlace = ({ args: [bus, options] }: Call): string =>
  `${i2cPins(bus)?.sda} ${field(options, "address")}`;

/** A part on whatever I2C bus or serial port is its first argument. */
function onBus(noun: string, make: (options: Options) => Part, more = {}): Recipe {
  return (call) => {
    const [link, options] = call.args;
    const settings = { ...pick(options, "address", "xshut"), ...more };
    if (!isMadeBy(link, "openSerial"))
      return {
        noun,
        pins: [],
        address: i2cPlace(call),
        part: make({ ...i2cPins(link), ...settings }),
      };
    const serial = pick(link.args[0], "tx", "rx", "baud");
    return { noun, pins: [serial.tx, serial.rx], part: make({ ...serial, ...settings }) };
  };
}

function driverOf({ args: [options] }: Call): { wiring: Options; pins: unknown[] } {
  const keys = ["pwm", "direction", "in1", "in2", "forward", "reverse"].filter(
    (key) => options instanceof Fields && options.has(key),
  );
  const pins = keys.length ? keys.map((key) => field(options, key)) : [undefined];
  return { wiring: pick(options, ...keys), pins };
}

function modelOf(options: unknown): Options {
  const preset = field(options, "model");
  return (preset instanceof Outside && MOTOR_MODELS[preset.name]) || "n20";
}

const motor: Recipe = ({ args: [driver, sensor, options] }) => {
  if (!isMadeBy(driver, "DCMotor") || !(sensor instanceof Call)) return undefined;
  const { wiring, pins } = driverOf(driver);
  const [first, second, third] = sensor.args;
  const settings: Options = { model: modelOf(options), driver: wiring };
  if (sensor.callee.name === "QuadratureEncoder") {
    settings.encoder = { a: first, b: second, ...pick(third, "edgesPerTurn") };
    pins.push(first, second);
  } else if (sensor.callee.name === "Potentiometer") {
    settings.potentiometer = { pin: pinOf(first), ...pick(second, "minAngle", "maxAngle") };
    pins.push(pinOf(first));
  } else if (sensor.callee.name === "AS5600")
    settings.as5600 = { pins: i2cPins(first), ...pick(second, "address", "reversed") };
  return { noun: "motor", pins, part: sim.dcMotor(settings) };
};

const servoRange = (options: unknown): Options =>
  pick(options, "minPulseMicros", "maxPulseMicros", "minPulse", "maxPulse", "minAngle", "maxAngle");

const servoBoard: Recipe = (board, others) => {
  const uses = others.filter(({ callee }) => callee.owner === board && callee.name === "servo");
  const labels = new Map(uses.map(({ args: [channel], label }) => [channel, label]));
  const isKnown = uses.length && [...labels.keys()].every(Number.isInteger);
  const servos = isKnown ? [...labels.keys()] : [...Array(16).keys()];
  const names = isKnown && [...labels.values()].every(Boolean) ? [...labels.values()] : undefined;
  const settings = {
    ...servoRange(uses[0]?.args[1]),
    ...pick(board.args[1], "address", "oscillatorHz"),
  };
  const part = sim.pca9685({ servos, names, pins: i2cPins(board.args[0]), ...settings });
  return { noun: "servo board", pins: [], address: i2cPlace(board), part };
};

const stripPin = (options: unknown): unknown =>
  options instanceof Fields && options.has("pin") ? options.get("pin") : DEFAULT_STRIP_PIN;

const strip: Recipe = ({ args: [layers, options] }) => {
  const positions = [layers].flat().flatMap((layer) => {
    const [leds] = [layer].flat();
    return isMadeBy(leds, "ledRange") ? leds.args : leds;
  });
  const known = positions.filter((position) => typeof position === "number");
  const count =
    pick(options, "nLeds").nLeds || (known.length ? Math.max(...known) + 1 : USUAL_LEDS);
  return onPin("LED strip", stripPin(options), sim.neoPixelStrip, {
    count,
    ...pick(options, "order"),
  });
};

/** Each port that the program names gets a motor. */
const legoHub: Recipe = (hub, others) => {
  const named = others
    .filter(({ callee, args }) => callee.owner === hub || args.includes(hub))
    .flatMap(({ args }) => args);
  const sockets = ["A", "B", "C", "D"].filter((socket) => named.includes(socket));
  const ports = Object.fromEntries(sockets.map((socket) => [socket, sim.legoMotor()]));
  const motors = sockets.map((port) => ({ port, part: ports[port] }));
  return { noun: "LEGO hub", pins: [], bus: "Bluetooth", part: sim.legoHub({ ports }), motors };
};

const motorController: Recipe = (board, others) => {
  const controller = sim.m5EncoderMotors({
    ...i2cPins(board.args[0]),
    ...pick(board.args[1], "address"),
  });
  const motors = [1, 2, 3, 4].flatMap((port) => {
    const use = others.find(({ callee, args }) => callee.owner === board && args[0] === port);
    if (!use) return [];
    const call = others.find((each) => isMadeBy(each, "Motor") && each.args[0] === use) ?? use;
    const driver = { controller, port, ...pick(use.args[1], "edgesPerTurn") };
    return [{ port, call, part: sim.dcMotor({ model: modelOf(call.args.at(-1)), driver }) }];
  });
  return { noun: "motor controller", pins: [], address: i2cPlace(board), part: controller, motors };
};

const battery: Recipe = ({ args: [source, options] }) => {
  const { divider, lowVolts = 0 } = pick(options, "divider", "lowVolts");
  const volts = lowVolts ? 1.25 * lowVolts : FULL_BATTERY;
  return onPin("battery", pinOf(source), sim.battery, { divider, volts });
};

const lineSensors: Recipe = ({ args: [sources] }) => {
  const pins: Options = [sources].flat().map(pinOf);
  return { noun: "line sensors", pins, part: sim.reflectanceArray({ pins }) };
};

const knob = (pin: unknown): Finding => onPin("knob", pin, sim.potentiometer);
const lamp = (pin: unknown): Finding => onPin("LED", pin, sim.led);
const pushButton = (pin: unknown, isPulledUp: boolean): Finding =>
  onPin("button", pin, sim.button, { to: isPulledUp ? "ground" : "supply" });

function pulsed(pin: unknown, hertz: unknown): Finding {
  return typeof hertz === "number" && hertz <= FASTEST_SERVO
    ? onPin("servo", pin, sim.servo)
    : lamp(pin);
}

function firmwareInput(pin: unknown, others: Call[]): Finding {
  const pullsUp = ({ callee, args }: Call): boolean =>
    args.includes("input_pullup") && (callee.owner === pin || args[0] === pin);
  return pushButton(pin, others.some(pullsUp));
}

/** By the name that is called. An earlier one has the first claim to a pin. */
export const RECIPES: Record<string, Recipe> = {
  Motor: motor,
  DCMotor: (call) => {
    const { wiring, pins } = driverOf(call);
    return { noun: "motor", pins, part: sim.dcMotor({ model: "tt", driver: wiring }) };
  },
  Servo: ({ args: [pin, options] }) => onPin("servo", pin, sim.servo, servoRange(options)),
  PCA9685: servoBoard,
  NPAnimation: strip,
  NeoPixelMatrix: ({ args: [options] }) =>
    onPin(
      "LED panel",
      stripPin(options),
      sim.neoPixelMatrix,
      pick(options, "width", "height", "serpentine", "order"),
    ),
  UltrasonicSensor: ({ args: [options] }) => {
    const { trigger, echo } = pick(options, "trigger", "echo");
    return { noun: "distance sensor", pins: [trigger, echo], part: sim.hcSr04({ trigger, echo }) };
  },
  ForceSensor: ({ args: [input] }) =>
    isMadeBy(input, "AnalogInput")
      ? onPin("force sensor", pinOf(input), sim.forceResistor)
      : undefined,
  Buzzer: ({ args: [pin, options] }) => onPin("buzzer", pin, sim.buzzer, pick(options, "active")),
  Button: ({ args: [pin, options] }) => pushButton(pin, field(options, "to") !== "supply"),
  Battery: battery,
  ReflectanceArray: lineSensors,
  M5EncoderMotors: motorController,
  ADS1115: onBus("converter", sim.ads1115),
  SEN0539: onBus("voice sensor", sim.sen0539),
  VexAdapter: onBus("VEX adapter", sim.vexAdapter),
  VL53L0X: onBus("laser distance sensor", sim.vl53l0x),
  TCS34725: onBus("colour sensor", sim.tcs34725),
  MPU6050: onBus("gyro", sim.mpu6050),
  LSM6DS3: onBus("gyro", sim.lsm6ds3),
  QMC5883L: onBus("compass", sim.qmc5883l),
  SmartHub: legoHub,
  PoweredUpRemote: () => ({
    noun: "LEGO remote",
    pins: [],
    bus: "Bluetooth",
    part: sim.legoRemote(),
  }),
  HuskyLens: onBus("camera", sim.huskyLens),
  HuskyLens1: onBus("camera", sim.huskyLens),
  HuskyLens2: onBus("camera", sim.huskyLens, { generation: 2 }),
  Joystick: ({ args: [pin] }) => knob(pin),
  AnalogInput: ({ args: [pin] }) => knob(pin),
  DigitalInput: ({ args: [pin, options] }) => pushButton(pin, field(options, "pull") === "up"),
  DigitalOutput: ({ args: [pin] }) => lamp(pin),
  PwmOutput: ({ args: [pin, options] }) =>
    pulsed(pin, field(options, "frequencyHz") ?? field(options, "frequency")),
  analogWrite: ({ args: [pin, , options] }) => pulsed(pin, field(options, "freq")),
  digitalWrite: ({ args: [pin] }) => lamp(pin),
  ...Object.fromEntries(
    ["write", "set", "reset", "toggle"].map((method) => [
      method,
      ({ callee }: Call) => lamp(callee.owner),
    ]),
  ),
  analogRead: ({ args: [pin] }) => knob(pin),
  digitalRead: ({ args: [pin] }, others) => firmwareInput(pin, others),
  read: ({ callee }, others) => firmwareInput(callee.owner, others),
  setWatch: ({ args: [, pin] }, others) => firmwareInput(pin, others),
};

// Goes through every public function and method that returns a promise, as the types list them.
import assert from "node:assert/strict";
import {
  dcMotor,
  legoHub,
  legoMotor,
  legoRemote,
  legoSensor,
  type Hub,
} from "../../tools/sim/index.ts";
import { buildModules } from "../../tools/standalone/index.ts";
import { hubLibraries } from "../../tools/support/manifest.ts";
import { packageRoot } from "../../tools/support/package-root.ts";
import { Surface } from "../released/surface.ts";
import { onEachEngine } from "../support/engines.ts";
import { exposing, runOn, started } from "../support/library.ts";
import { simulateSource } from "../support/sim.ts";

const surface = new Surface(packageRoot, hubLibraries);
const libraryOf = new Map(
  hubLibraries.flatMap((library) => surface.namesAt(library).map((name) => [name, library])),
);

/** The stand-alone modules hold every class, and a hub loads only those that it is asked for. */
let modules;

/** Runs `code` with each export that it names as a global variable. */
function runWithExports(hub: Hub, code: string): void {
  const names = new Set(code.match(/(?<![\w"]|(?<!global)\.)\w+/g));
  const loads = [...names]
    .filter((name) => libraryOf.has(name))
    .map(
      (name) =>
        `global.${name} = global.${name} || require("robot-${libraryOf.get(name)}").${name};`,
    );
  runOn(hub, loads.join("") + code);
}

const serviceProgram = {
  source: exposing({ ble: "BLEService", helpers: "cancel" }),
  board: "JOLTJS",
};

const SERIAL = "openSerial({tx: 17, rx: 16})";
const BUS = "(global.bus = global.bus || openI2c({scl: 22, sda: 21}))";
const SERVO = "(global.servo = global.servo || new Servo(13))";
const driver = (pin) => `new DCMotor({pwm: ${pin}, direction: ${pin === 4 ? 23 : 33}})`;
const encoder = (pin) => `new QuadratureEncoder(${pin === 4 ? "18, 19" : "25, 26"})`;
const motor = (pin) => `new Motor(${driver(pin)}, ${encoder(pin)}, {model: TECHNIC_M})`;

/** How to make each class. What is on a serial port or a bus has nobody to answer it. */
const parts = {
  ADS1115: `new ADS1115(${BUS})`,
  Animator: `new Animator({trims: {arm: 0}, clips: {nod: {lengthTicks: 9000, keys: {}}}}, {arm: ${SERVO}})`,
  Button: "new Button(4)",
  BLECharacteristic:
    '(global.lego = new BLEDevice({name: "pulse"})).characteristic("180d", "2a37")',
  BLEDevice: 'new BLEDevice({name: "pulse"})',
  BLEService: 'new BLEService("180d", {characteristics: ["2a37"]})',
  Buzzer: "new Buzzer(4)",
  ControllerWheel: `new M5EncoderMotors(${BUS}).wheel(1, {model: TECHNIC_M})`,
  DriveBase: `new DriveBase(${motor(4)}, ${motor(32)}, {wheelDiameter: 56, axleWidth: 120})`,
  HuskyLens1: `new HuskyLens1(${SERIAL})`,
  HuskyLens2: `new HuskyLens2(${SERIAL})`,
  HuskyLens: `new HuskyLens(${SERIAL})`,
  LegoColorSensor: 'new LegoColorSensor(lego, "B")',
  LegoDistanceSensor: 'new LegoDistanceSensor(lego, "C")',
  LegoForceSensor: 'new LegoForceSensor(lego, "D")',
  LegoMotor: 'new LegoMotor(lego, "A")',
  Imu: `new MPU6050(${BUS}, {intervalMs: 40})`,
  LSM6DS3: `new LSM6DS3(${BUS})`,
  Mechanism: `new Mechanism([${motor(4)}], [function () { return 170; }])`,
  MessageChannel: `new MessageChannel(${SERIAL})`,
  MidiController: "new MidiController(midiOverUart())",
  Motor: motor(4),
  MPU6050: `new MPU6050(${BUS})`,
  PoweredUpRemote: "lego",
  QMC5883L: `new QMC5883L(${BUS})`,
  RCReceiver: "new RCReceiver()",
  RCTransmitter: "new RCTransmitter()",
  ReflectanceArray: "new ReflectanceArray([32, 33])",
  SEN0539: `new SEN0539(${SERIAL})`,
  SerialTalk: `new SerialTalk(${SERIAL})`,
  SmartHub: "lego",
  TCS34725: `new TCS34725(${BUS})`,
  UARTCentral: "new UARTCentral()",
  UARTPeripheral: "new UARTPeripheral()",
  UltrasonicSensor: "new UltrasonicSensor({trigger: 13, echo: 27})",
  VexAdapter: `new VexAdapter(${SERIAL})`,
  VL53L0X: `new VL53L0X(${BUS})`,
};

/** The arguments of each call, by its full name or the method's. They ask for a long wait. */
const given = {
  "Animator.play": '"nod"',
  "SmartHub.dc": '"A", 50',
  "SmartHub.run": '"A", 50',
  "SmartHub.runAngle": '"A", 9000',
  "SmartHub.runTarget": '"A", 9000',
  "SmartHub.runTime": '"A", 9000',
  beacon: '"low"',
  beep: "440, 9000",
  brake: '"A"',
  calibrateMotor: `global.d = global.d || ${driver(4)}, global.e = global.e || ${encoder(4)}`,
  call: '"echo"',
  cancel: "wait(9000)",
  channel: "0",
  curve: "200, 720",
  knock: "9000",
  measureDriveBase: "global.m = {angle: getTime, dc: isNaN, stop: isNaN, brake: isNaN}, m",
  mode: '"A", 2',
  moveServo: `${SERVO}, 45, 9000`,
  moveServos: `[${SERVO}], [45], 9000`,
  notify: '"2a37", "hi"',
  onCancel: "wait(1), function () {}",
  "Buzzer.play": '"C4/1 C4/1"',
  playChord: '"C4", {durationMs: 9000}',
  playCmdId: "22",
  race: "wait(9000)",
  read: "0",
  readProperty: "3",
  readRaw: "0",
  resetAngle: '"A"',
  runAngle: "100, 900",
  runTarget: "100, 900",
  runTime: "100, 9000",
  runUntilStalled: "100",
  scanI2c: BUS,
  send: '"hello"',
  setLedColor: "3",
  setLedRgb: "0xff00",
  setSlider: "SETTING1, 5",
  setVolume: "5",
  setWakeTime: "5",
  showImage: '"00000:00000:00900:00000:00000"',
  showText: '"hi"',
  softStart: `[${SERVO}], [0], 9000`,
  speak: '"hi"',
  straight: "2000",
  teach: '"red"',
  together: "wait(9000)",
  turn: "3600",
  wait: "9000",
  waitForPort: '"A"',
  waitUntil: "function () {}",
  write: '"hi"',
  writeline: '"hi"',
};

function devicesFor(name) {
  if (name === "PoweredUpRemote") return { remote: legoRemote() };
  if (!/^(Lego|SmartHub)/.test(name)) return {};
  const [B, C, D] = ["color", "distance", "force"].map((type) => legoSensor(type));
  const ports = { A: legoMotor(), B, C, D };
  return { lego: legoHub({ ports }), ...ports };
}

async function start(engine, name) {
  const wheels = {
    left: dcMotor({
      model: "technicM",
      driver: { pwm: 4, direction: 23 },
      encoder: { a: 18, b: 19 },
    }),
    right: dcMotor({
      model: "technicM",
      driver: { pwm: 32, direction: 33 },
      encoder: { a: 25, b: 26 },
    }),
  };
  const devices = devicesFor(name);
  const wired = /^(Motor|DriveBase|Mechanism|functions)$/.test(name) ? wheels : {};
  const program =
    name === "BLEService" ? serviceProgram : { code: "", files: modules, devices: wired };
  const sim = await simulateSource({ hub: program }, { engine, devices });
  const hub = sim.hub("hub");
  sim.run(500);
  if (devices.lego || devices.remote) {
    runWithExports(hub, `global.lego = new ${devices.lego ? "SmartHub" : "PoweredUpRemote"}()`);
    const connected = started(hub, "lego.connect()");
    for (let tries = 0; tries < 40 && !connected().length; tries++) sim.run(250);
    assert.deepEqual(connected(), [true]);
    sim.run(500);
  }
  runWithExports(hub, `global.part = ${parts[name] ?? "global"}`);
  sim.run(500);
  return { sim, hub };
}

describe("every promise of the libraries", () => {
  const methodsOf = { functions: [] };
  for (const maker of hubLibraries.flatMap((library) => surface.promiseMakers(library))) {
    const [owner, method] = maker.includes(".") ? maker.split(".") : ["functions", maker];
    (methodsOf[owner] ??= []).push(method);
  }
  const endsLink = (method) => +["disconnect", "close"].includes(method);

  before(async function () {
    this.timeout(300_000);
    modules = await buildModules(hubLibraries, "ESP32");
  });

  it("belongs to a class that this test can make", () => {
    assert.deepEqual(Object.keys(methodsOf).sort(), [...Object.keys(parts), "functions"].sort());
  });

  onEachEngine((engine) => {
    for (const [name, methods] of Object.entries(methodsOf)) {
      it(`of ${name} ends when it is cancelled, and never before the timers' turn`, async () => {
        const { sim, hub } = await start(engine, name);
        /** Says "settled" if the promise ends in time, and after a timer that was due at once. */
        const outcomeOf = (method, cancels) => {
          const args = given[`${name}.${method}`] ?? given[method] ?? "";
          runWithExports(
            hub,
            `var state = global.state = {}, promise;
            var note = function () { state.outcome = state.ticked ? "settled" : "starves"; };
            setTimeout(function () { state.ticked = true; }, 0);
            try { promise = ${name === "functions" ? "global" : "part"}.${method}(${args}); } catch (error) { state.outcome = "throws"; return; }
            promise.then(note, note);
            global.end = function () { cancel(promise).then(0, function () {}); }`,
          );
          sim.run(30);
          if (cancels) runWithExports(hub, "if (!state.outcome) end()");
          sim.run(400);
          return `${method} ${hub.evaluate("state.outcome") ?? "is pending"}`;
        };
        const ordered = methods.toSorted((a, b) => endsLink(a) - endsLink(b) || +(a === "close"));
        assert.deepEqual(
          ordered.map((method) => outcomeOf(method, true)),
          ordered.map((method) => `${method} settled`),
        );
        if (name !== "functions") {
          runWithExports(hub, "(global.lego || part).close()");
          sim.run(400);
          const closed = ordered.map((method) => outcomeOf(method, true));
          assert.deepEqual(
            closed.filter((outcome) => !/settled|throws/.test(outcome)),
            [],
          );
        }
        assert.deepEqual(sim.faults, []);
      });
    }
  });
});

// One built program that holds the whole motion API, for tests to drive through its console.
import {
  chassis,
  dcMotor,
  type EngineName,
  type HubPort,
  type Part,
} from "../../tools/sim/index.ts";
import type { DCMotorModelOptions } from "../../tools/sim/devices/motion/dc-motor.ts";
import type { BoardName } from "../../tools/support/boards.ts";
import { exposing, runOn, started, thrownBy } from "./library.ts";
import { simulateSource, type SourceOptions } from "./sim.ts";

const SOURCE = `
  ${exposing({
    board: "AnalogInput, now, openI2c, resumeMotors",
    helpers: "cancel, clampInt, scale",
    motion: `AMHTimer, AS5600, blockWave, calibrateMotor, DCMotor, Direction, DriveBase, linear,
      linearInterpolation, mecanumMix, Mechanism, Motor, N20, PCA9685, Potentiometer,
      QuadratureEncoder, Servo, sineWave, Stop, TECHNIC_L, TECHNIC_M, TT, withInputs`,
  })}

  /** A motor on the pins of wiredMotor(index). */
  function makeMotor(index: number, options?: object, edgesPerTurn?: number) {
    const pins = index ? [32, 33, 21, 22] : [13, 14, 18, 19];
    return new Motor(
      new DCMotor({ forward: pins[0], reverse: pins[1] }),
      new QuadratureEncoder(pins[2], pins[3], { edgesPerTurn, maxEdgeRate: 5000 }),
      { model: TECHNIC_M, ...options },
    );
  }

  /** A motor that is always on its target, as one with its own firmware nearly is. */
  function idealMotor() {
    return {
      at: 0,
      calls: [] as number[][],
      stops: 0,
      follow(angle: number, speed: number) {
        this.calls.push([(this.at = angle), speed]);
      },
      angle() { return this.at; },
      trackTarget(angle: number) { this.at = angle; },
      stop() { this.stops++; },
      brake() {},
    };
  }

  /** Keeps the interpreter busy, as a slow callback does. An empty loop would get a warning, and then no other process could use the build. */
  function block(ms: number) {
    let turns = 0;
    for (const end = now() + ms; now() < end; ) turns++;
    return turns;
  }

  Object.assign(globalThis, { makeMotor, idealMotor, block });
`;

/** The preset for each simulated motor. */
export const PRESETS = { technicM: "TECHNIC_M", technicL: "TECHNIC_L", n20: "N20", tt: "TT" };

/** A Technic M motor with an encoder, on the pins of `makeMotor(index)`. */
export function wiredMotor(index = 0, options: Partial<DCMotorModelOptions> = {}) {
  const [forward, reverse, a, b] = index ? [32, 33, 21, 22] : [13, 14, 18, 19];
  return dcMotor({
    model: "technicM",
    driver: { forward, reverse },
    encoder: { a, b },
    ...options,
  });
}

/** Starts that program on one hub. Scripts are plain Espruino; names of two letters are taken. */
export async function startMotionHub(
  options: SourceOptions,
  devices: Record<string, Part> = {},
  board?: BoardName,
) {
  let port: HubPort;
  const watch: Part = (hub) => ((port = hub), { kind: "watch", snapshot: () => ({}) });
  const hubs = { hub: { source: SOURCE, devices: { ...devices, watch }, clockPpm: 0, board } };
  const sim = await simulateSource(hubs, options);
  const hub = sim.hub("hub");
  sim.run(5);
  sim.run(hub.startupMs);
  /* eslint-disable-next-line @typescript-eslint/no-explicit-any -- each script has its own result */
  const ask = (script: string) => hub.evaluate<any>(script);
  /** Runs until a promise from `started` has settled, and gives its value. */
  const settled = (outcome: () => unknown[], limitMs = 10_000) => {
    for (const end = sim.now + limitMs; !outcome().length; sim.run(50)) {
      if (sim.now > end) throw new Error(`Not settled in ${limitMs} ms. ${hub.log.join("\n")}`);
    }
    return outcome()[0];
  };
  return {
    sim,
    hub,
    ask,
    settled,
    /** The time at which its devices are, in ms. During a callback that is ahead of `sim.now`. */
    time: () => port.clock.now,
    run: (script: string) => runOn(hub, script),
    thrown: (script: string) => thrownBy(hub, script) ?? "nothing was thrown",
    start: (promise: string) => started(hub, promise),
    finish: (promise: string, limitMs?: number) => settled(started(hub, promise), limitMs),
    /** What `read` gives every 5 ms for `ms`. */
    record: <Value>(ms: number, read: () => Value) =>
      Array.from({ length: ms / 5 }, () => (sim.run(5), read())),
  };
}

/** That hub with `wiredMotor(0)` as `shaft`, and on the hub as `motor`. */
export async function startMotor(
  engine: EngineName,
  wiring: Partial<DCMotorModelOptions> = {},
  options = "{}",
) {
  const part = wiredMotor(0, wiring);
  const started = await startMotionHub({ engine }, { part });
  started.run(`global.motor = makeMotor(0, ${options}, ${wiring.encoder?.edgesPerTurn})`);
  return { ...started, shaft: started.sim.device(part) };
}

/**
 * That hub as `base`: a robot whose left motor faces the other way, and is the weaker one.
 * `cpu` is in µs for 1000 instructions. The default is an ESP32's.
 */
export async function startRobot(
  engine: EngineName,
  { strength = 0.85, motor = "", onC3 = false, edgesPerTurn = 360, cpu = 19, crossed = false } = {},
) {
  const pins = onC3
    ? [
        [4, 5, 1, 3],
        [7, 10, 0, 6],
      ]
    : [
        [13, 14, 18, 19],
        [32, 33, 21, 22],
      ];
  const [left, right] = pins.map(([forward, reverse, a, b], side) =>
    wiredMotor(0, {
      strength: side ? 1 : strength,
      driver: { forward, reverse },
      encoder: crossed && side ? { a: b, b: a, edgesPerTurn } : { a, b, edgesPerTurn },
    }),
  );
  const size = { wheelDiameter: 56, axleWidth: 112 };
  const body = chassis({ left, right, mirrored: "left", mass: 0.6, ...size });
  const board = onC3 ? "ESP32C3_IDF4" : undefined;
  const hub = await startMotionHub({ engine, cpu, devices: { body } }, { left, right }, board);
  const motors = pins.map(
    ([forward, reverse, a, b], side) =>
      `new Motor(new DCMotor({ forward: ${forward}, reverse: ${reverse} }),
        new QuadratureEncoder(${a}, ${b}, { edgesPerTurn: ${edgesPerTurn} }),
        { model: TECHNIC_M, direction: ${side ? 1 : -1}, ${motor} })`,
  );
  hub.run(`global.base = new DriveBase(${motors}, ${JSON.stringify(size)})`);
  const wheels = [left, right].map((part) => hub.sim.device(part));
  const [leftWheel, rightWheel] = wheels;
  return { ...hub, wheels, leftWheel, rightWheel, pose: () => hub.sim.device(body).pose };
}

/** The largest size among `values`. */
export const peak = (values: number[]) => Math.max(...values.map(Math.abs));

// Whether each example still does its job on a slow processor, judged by its simulated devices over
// its whole scenario. The driving robots' jobs are in the drive and motion benchmarks.
import { Floor } from "../tools/sim/devices/motion/floor.ts";
import { Scenery } from "../tools/sim/devices/vision/scenery.ts";
import type {
  ClockErrorsModel,
  DCMotorModel,
  JointChainModel,
  MidiSynthModel,
  NeoPixelStripModel,
  PCA9685Model,
  ServoModel,
  Simulation,
} from "../tools/sim/index.ts";
import { percentile } from "./benchmark.ts";
import { aimError, deviceNamed } from "./vision-trials.ts";

/** What was measured, by name, and the most that it may be. */
type Results = Record<string, [value: number, most: number]>;

const STEP_MS = 10;
/** Stands for something that never happened. */
const NEVER_MS = 9999;

const runTo = (sim: Simulation, ms: number): void => sim.run(ms - sim.now);
const mean = (values: number[]): number => values.reduce((sum, each) => sum + each) / values.length;
const isNear = (value: number, wanted: number): boolean => Math.abs(value - wanted) < 4;
const missing = (seen: boolean[]): [number, number] => [seen.filter((each) => !each).length, 0];

/** What `read` gives at each step between two times. */
function record<Value>(sim: Simulation, fromMs: number, toMs: number, read: () => Value): Value[] {
  runTo(sim, fromMs);
  return Array.from({ length: (toMs - fromMs) / STEP_MS }, () => (sim.run(STEP_MS), read()));
}

/** How long after `fromMs` `isDone` first holds, if it does within `limitMs`. */
function delay(sim: Simulation, fromMs: number, isDone: () => boolean, limitMs = 1000): number {
  const index = record(sim, fromMs, fromMs + limitMs, isDone).indexOf(true);
  return index < 0 ? NEVER_MS : STEP_MS * (index + 1);
}

/** Whether an LED has shown a colour, as 0xRRGGBB, between two times. */
function shows(
  strip: NeoPixelStripModel,
  led: number,
  color: number,
  [from, to]: number[],
): boolean {
  return strip.frames.some(
    ({ timeMs, colors }) => timeMs > from && timeMs < to && colors[led] === color,
  );
}

function snake(sim: Simulation): Results {
  const body = deviceNamed<JointChainModel>(sim, "body");
  const clocks = deviceNamed<ClockErrorsModel>(sim, "clocks");
  const clockErrors: number[] = [];
  const waveErrors: number[] = [];
  const swings: number[] = [];
  // At the rate of 1050, each joint does what the one before it did 240 ms earlier.
  for (const [fromMs, toMs] of [
    [5500, 7500],
    [14_000, 16_000],
  ]) {
    const frames = record(sim, fromMs, toMs, () => {
      clockErrors.push(...Object.values(clocks.errorsMs).map((ms) => Math.abs(ms ?? 0)));
      return body.angles;
    });
    for (let joint = 1; joint < 12; joint++) {
      waveErrors.push(
        mean(frames.slice(24).map((frame, at) => Math.abs(frame[joint] - frames[at][joint - 1]))),
      );
      const angles = frames.map((frame) => frame[joint]);
      swings.push(Math.max(...angles) - Math.min(...angles));
    }
  }
  runTo(sim, 20_000);
  return {
    // Half a tick of the servos. A change of speed that comes while a follower rejoins is heard late.
    MedianClockErrorMs: [percentile(clockErrors, 50), 20],
    WorstClockErrorMs: [Math.max(...clockErrors), 200],
    WaveErrorDeg: [Math.max(...waveErrors), 5],
    StillJoints: missing(swings.map((swing) => swing > 50)),
    FalseFailsafes: [
      Math.max(...["head", "middle", "tail"].map((name) => sim.hub(name).log.length - 3)),
      0,
    ],
  };
}

function offRoader(sim: Simulation): Results {
  const duty = (): unknown => deviceNamed(sim, "rear").snapshot().duty;
  const steers = (angle: number) => () =>
    isNear(deviceNamed(sim, "steering").snapshot().angle as number, angle);
  let movedAt = Infinity;
  sim.every(STEP_MS, () => {
    if (duty() === -100) movedAt = Math.min(movedAt, sim.now);
  });
  const steerMs = Math.max(delay(sim, 3000, steers(90)), delay(sim, 4000, steers(-45)));
  return {
    // At 2 s it has only just connected to the LEGO hub, and has yet to learn of its motors.
    FirstCommandMs: [Math.min(movedAt - 2000, NEVER_MS), 1500],
    SteerMs: [steerMs, 600],
    StopMs: [delay(sim, 5000, () => duty() === 0), 600],
    ResumeMs: [delay(sim, 6000, () => duty() === -100), 600],
  };
}

function rcCar(sim: Simulation): Results {
  const drive = deviceNamed<DCMotorModel>(sim, "drive");
  const steering = deviceNamed<ServoModel>(sim, "steering");
  return {
    FirstCommandMs: [delay(sim, 1000, () => drive.duty > 95), 500],
    SteerMs: [delay(sim, 2000, () => isNear(steering.angle, 45)), 500],
    StopMs: [delay(sim, 4000, () => drive.duty === 0), 500],
    ResumeMs: [delay(sim, 12_000, () => drive.duty > 95, 3000), 3000],
  };
}

function turret(sim: Simulation): Results {
  const errors = [5900, 9900].map((ms) => (runTo(sim, ms), aimError(sim)));
  const gaps = record(sim, 10_000, 24_000, () => {
    const { x, y } = sim.shared(Floor).pose;
    // The ultrasonic sensor is 60 mm ahead of the axle.
    return sim.shared(Scenery).distanceToWall([x, y]) - 60;
  });
  return {
    AimErrorDeg: [Math.max(...errors), 2],
    // It means to stop 100 mm from the wall.
    WallOverrunMm: [Math.max(100 - Math.min(...gaps), 0), 40],
    Unfinished: missing([sim.hub("turret").log.at(-1) === "waiting at a wall"]),
  };
}

function spider(sim: Simulation): Results {
  const legs = deviceNamed<PCA9685Model>(sim, "legs");
  const lifted = record(sim, 4500, 7000, () =>
    [1, 3, 5, 7].filter((knee) => Math.abs(legs.angle(knee)) > 10),
  );
  const order = lifted.flat().filter((knee, at, all) => knee !== all[at - 1]);
  runTo(sim, 22_000);
  const { log } = sim.hub("spider");
  return {
    FeetUp: [Math.max(...lifted.map(({ length }) => length)), 1],
    Unfinished: missing([
      order.length >= 5 && "3175317531".includes(order.join("")),
      log.includes("waved"),
      /^failsafe/.test(log.at(-1)!),
    ]),
  };
}

function carLights(sim: Simulation): Results {
  runTo(sim, 8000);
  const strip = deviceNamed<NeoPixelStripModel>(sim, "strip");
  const [roof, left, right, rear] = [0, 6, 11, 13];
  const [amber, white, red] = [0x652901, 0x666666, 0x660000];
  // The headlights' button is tapped before a slow hub has started.
  return {
    Unshown: missing([
      shows(strip, left, amber, [2000, 3000]),
      shows(strip, right, amber, [3000, 4000]) && !shows(strip, left, amber, [3400, 4000]),
      shows(strip, rear, white, [3000, 3500]),
      shows(strip, roof, red, [4000, 5500]),
      [left, right].every((led) => shows(strip, led, amber, [6800, 8000])),
    ]),
  };
}

function matrix(sim: Simulation): Results {
  runTo(sim, 9500);
  const { frames } = deviceNamed<NeoPixelStripModel>(sim, "panel");
  const framesIn = (color: number): number =>
    frames.filter(({ colors }) => colors.includes(color)).length;
  return { Unshown: missing([0x333300, 0x330000, 0x003300].map((color) => framesIn(color) >= 3)) };
}

function midiGuitar(sim: Simulation): Results {
  runTo(sim, 6000);
  const song = [48, 52, 55, 60, 45, 48, 52, 57, 53, 57, 60, 65, 55, 59, 62, 65];
  const played = deviceNamed<MidiSynthModel>(sim, "synth").messages.filter(
    ({ bytes }) => bytes[0] >> 4 === 9 && bytes[2],
  );
  const lateness = played.map(({ timeMs }, at) => timeMs - 1000 * (1 + (at >> 2)) - 30 * (at % 4));
  return {
    WrongNotes: missing([
      ...song.map((note, at) => played[at]?.bytes[1] === note),
      !played[song.length],
    ]),
    // Two and a half times what its test allows at the typical speed.
    LateMs: [Math.max(...lateness), 250],
  };
}

function voiceLogger(sim: Simulation): Results {
  runTo(sim, 10_000);
  const hub = sim.hub("logger");
  const rows = hub.readFile("log.csv")?.match(/^\d.*/gm) ?? [];
  // The cable is loose for two seconds, which can spoil three rows.
  const whole = rows.filter((row) => /^\d+,0\.00,1250\.00,3300\.00,[\d.]+$/.test(row));
  return {
    Unfinished: missing([
      rows.length >= 6,
      whole.length >= 3,
      hub.log.at(-1) === "stopped: as asked",
    ]),
  };
}

/** Each runs a simulation of its example from the start. */
export const slowJobs: Record<string, (sim: Simulation) => Results> = {
  "car-lights": carLights,
  matrix,
  "midi-guitar": midiGuitar,
  "off-roader": offRoader,
  "rc-car": rcCar,
  snake,
  spider,
  turret,
  "voice-logger": voiceLogger,
};

// NPAnimation beside the original on MicroPython. On both sides the strip's write does nothing.
import { fileURLToPath } from "node:url";
import { buildHubs } from "../../tools/compiler/build.ts";
import { findInterpreter, findInterpreter32 } from "../../tools/support/interpreter.ts";
import { leaveOut, type Figures } from "../benchmark.ts";
import { exactHue, exactSpot } from "../exact-lights.ts";
import { findOriginal, loadOriginal, whyNoOriginal, type Original } from "../original.ts";
import { runProgram } from "../run-program.ts";

const LEDS = 30;
/** The two sides take turns, so that a busy spell of the machine cannot favour one. */
const ROUNDS = 5;
/** The time between frames: that of the main figures, and that of a robot at 25 frames a second. */
const STEP_MS = 7;
const ROBOT_STEP_MS = 40;
/** Frames in a timed batch. They span the longest pattern, so that no batch can miss a change. */
const BATCH = 160;
const ALLOWED_ERROR = 4;
const INSTANTS = Array.from({ length: 120 }, (_, index) => 1 + 43 * index);

interface Workload {
  /** The same layers for the original. */
  layers: string;
  inputs?: Record<string, string | number | boolean>;
  /** What an LED should show. Where this gives nothing, the original has it right. */
  exact(time: number, led: number): number[] | undefined;
}

const workloads: Record<string, Workload> = {
  hue: { layers: "[[ALL, hue_shift()]]", exact: (time) => exactHue(time / 1000) },
  rainbow: {
    layers: `[[[led], hue_shift(offset=led * 1000 // ${LEDS})] for led in ALL]`,
    exact: (time, led) => exactHue(time / 1000 + led / LEDS),
  },
  knightRider: {
    layers: `[[ALL, knight_rider(width=${LEDS})]]`,
    exact: (time, led) => exactSpot(time / 2000, LEDS, led),
  },
  car: {
    layers: `[
      [[18, 19, 20, 21, 22, 23], hue_shift(period=5000)],
      [[0, 1, 2, 3, 4, 5], keyframes_dict({"white": [(0, [grb.WHITE])],
        "emergency": list(EMERGENCY_1), "scanner": list(knight_rider_gen())}, name="roof")],
      [[7, 8, 9, 10], switch(name="headlights")],
      [[11, 12], indicators(name="right")],
      [[6, 17], indicators(name="left")],
      [[13, 14, 15, 16], brake_lights()]]`,
    inputs: { roof: "emergency", headlights: true, left: true, right: false, speed: 40 },
    exact: (time, led) => (led >= 18 && led < 24 ? exactHue(time / 5000) : undefined),
  },
};
const names = Object.keys(workloads);

const STAND_INS = {
  machine: "def Pin(number):\n  return number",
  neopixel: `class NeoPixel:
  def __init__(self, pin, count):
    self.buf = bytearray(3 * count)
  def write(self):
    pass`,
};

/** Runs one task of bench/programs/lights.ts. */
type Runner = <Result>(
  task: string,
  animation: string,
  leds?: number,
  stepMs?: number,
) => Promise<Result>;

function runnerOn(interpreter: string, code: string): Runner {
  return async <Result>(task: string, animation: string, leds = LEDS, stepMs = STEP_MS) => {
    const job = {
      task,
      animation,
      leds,
      stepMs,
      batch: BATCH,
      inputs: workloads[animation]?.inputs,
      instants: INSTANTS,
    };
    const write = `function(pin, bytes) {${task === "frames" ? "global.lastWritten = bytes" : ""}}`;
    const stored = `require("Storage").write("job", ${JSON.stringify(code)});
      eval(require("Storage").read("job"))`;
    const program = `var lightsJob = ${JSON.stringify(job)};
      Modules.addCached("neopixel", "exports.write = ${write}");
      ${task === "blocks" ? stored : code}`;
    return (await runProgram<{ result: Result }>(interpreter, program)).result;
  };
}

/** Sets up a workload on the original, and returns the statement that draws it at time `t`. */
function prepare(original: Original, name: string): string {
  const { layers, inputs = {} } = workloads[name];
  original.run(`from np_animation.np_animation import *
ALL = list(range(${LEDS}))
lights = NPAnimation(${layers}, n_leds=${LEDS})`);
  const named = Object.entries(inputs).map(([key, value]) => {
    const text = typeof value === "boolean" ? (value ? "True" : "False") : JSON.stringify(value);
    return `, ${key}=${text}`;
  });
  return `lights.update_leds(t${named.join("")})`;
}

/** The most that any channel is off in any of the frames. */
async function colorError(run: Runner, name: string, original: Original): Promise<number> {
  const statement = prepare(original, name);
  const theirFrames = original.evaluate(
    `[${statement} or lights.np.buf.hex() for t in ${JSON.stringify(INSTANTS)}]`,
  ) as string[];
  const errors = (await run<string[]>("frames", name)).flatMap((frame, index) => {
    const theirs = [...Buffer.from(theirFrames[index], "hex")];
    const ours = frame.split(",").map(Number);
    return theirs.map((level, at) => {
      const exact = workloads[name].exact(INSTANTS[index], Math.floor(at / 3));
      return Math.abs(ours[at] - (exact ? exact[[1, 0, 2][at % 3]] : level));
    });
  });
  const worst = Math.max(...errors);
  if (!(worst <= ALLOWED_ERROR)) throw new Error(`The ${name} animation is off by ${worst}/255.`);
  return worst;
}

async function measureSpeed(run: Runner, original: Original | undefined): Promise<Figures> {
  const figures: Figures = {};
  const growths: number[] = [];
  for (const name of names) {
    const statement = original && prepare(original, name);
    let [ours, theirs, atRobotRate] = [Infinity, Infinity, Infinity];
    for (let round = 0; round < ROUNDS; round++) {
      ours = Math.min(ours, await run<number>("time", name));
      if (original) theirs = Math.min(theirs, original.timeTicks(statement!, BATCH));
      if (name !== "car") continue;
      atRobotRate = Math.min(atRobotRate, await run<number>("time", name, LEDS, ROBOT_STEP_MS));
    }
    growths.push((await run<number>("time", name, 10 * LEDS)) / ours);
    figures[`lights.${name}Micros`] = ours;
    if (!original) continue;
    figures[`lights.${name}NativeSpeedup`] = theirs / ours;
    if (name === "car") figures["lights.carAt25HzNativeSpeedup"] = theirs / atRobotRate;
  }
  figures["lights.correctedRainbowMicros"] = await run("time", "correctedRainbow");
  figures["lights.timeGrowth"] = Math.max(...growths);
  if (!original) return figures;
  const errors: number[] = [];
  for (const name of names) errors.push(await colorError(run, name, original));
  return { ...figures, "lights.maxColorError": Math.max(...errors) };
}

async function measureMemory(run: Runner): Promise<Figures> {
  const figures: Figures = {};
  const growths: number[] = [];
  for (const name of names) {
    const blocks = (figures[`lights.${name}Blocks`] = await run<number>("blocks", name));
    growths.push((await run<number>("blocks", name, 10 * LEDS)) / blocks);
  }
  figures["lights.maxBlocks"] = Math.max(...Object.values(figures));
  return { ...figures, "lights.blocksGrowth": Math.max(...growths) };
}

export async function measure(): Promise<Figures> {
  const program = fileURLToPath(new URL("../programs/lights.ts", import.meta.url));
  const [{ code }] = await buildHubs([{ name: "lights", program, board: "ESP32" }]);
  const [interpreter, interpreter32] = [findInterpreter(), findInterpreter32()];
  const missing = whyNoOriginal("np_animation");
  if (!interpreter) leaveOut("the lights' times", "ESPRUINO_BIN is not set");
  else if (missing) leaveOut("lights.*NativeSpeedup", missing);
  if (!interpreter32) leaveOut("the lights' memory", "ESPRUINO_BIN_32 is not set");

  const original = missing
    ? undefined
    : loadOriginal(findOriginal("np_animation")!, "np_animation", STAND_INS);
  return {
    ...(interpreter && (await measureSpeed(runnerOn(interpreter, code), original))),
    ...(interpreter32 && (await measureMemory(runnerOn(interpreter32, code)))),
  };
}

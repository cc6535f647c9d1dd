// The cost of a tick of four servos on the bare interpreter, beside the original on MicroPython.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildHubs } from "../tools/compiler/build.ts";
import { leaveOut, type Figures } from "./benchmark.ts";
import { findOriginal, loadOriginal, whyNoOriginal, type Original } from "./original.ts";
import { runProgram } from "./run-program.ts";

interface Workload {
  curves: number[][][];
  smoothing: number;
}

/** The two sides take turns, so that a busy spell of the machine cannot favour one. */
const ROUNDS = 3;
/** A whole cycle of the 8 keyframes, at 7 ms a tick. */
const TICKS_PER_BATCH = 250;

/** Each curve ends where it began, or it would soon leave a servo's range. */
function workload(keyframes: number, spacing: number, smoothing = 0): Workload {
  const curves = [0, 1, 2, 3].map((joint) =>
    Array.from({ length: keyframes }, (_, at) => [
      at * spacing,
      ((at % (keyframes - 1)) * 37 + joint * 11) % 90,
    ]),
  );
  return { curves, smoothing };
}

const workloads = {
  straight: workload(8, 250),
  smooth: workload(8, 250, 1),
  long: workload(80, 250),
  dense: workload(80, 25),
};

/**
 * Neither interpreter has pins here, so on both sides a native function that does next to nothing
 * takes the write. The reads are those of the channels' own test.
 */
const OUR_PINS = `var timerCount = 0;
global.poke32 = isNaN;
global.peek32 = function (address) {
  return address === 0x3ff59164 ? ++timerCount : address === 0x3ff59160 ? 0x2030d50 : 4;
};
global.pinMode = global.digitalWrite = E.setConsole = E.enableWatchdog = function () {};
global.require = function () { return { stopAP: isNaN }; };
process.env = { BOARD: "ESP32" };`;
const THEIR_PINS = `Timer = None
def Pin(number): return number
class PWM:
  def __init__(self, pin, freq): self.duty_u16 = abs`;

/**
 * Later versions of the original have no Servo class. This one does as much: it limits the angle,
 * maps it with the original's own `scale`, limits the pulse and writes the duty.
 */
const SPARE_SERVO = `
from machine import PWM
from mpy_robot_tools.helpers import scale
class Servo:
  def __init__(self, pin):
    self.left, self.right, self.short, self.long = -90, 90, 1000, 2000
    self.servo = PWM(pin, 50)
  def pwm(self, micros):
    self.servo.duty_u16(int(3.2768 * max(self.short, min(self.long, micros))))
  def angle(self, degrees):
    degrees = max(self.left, min(self.right, degrees))
    self.pwm(scale(degrees, (self.left, self.right), (self.short, self.long)))`;

/** The original's Mechanism takes whatever has a `run_angle`, and calls its `track_target`. */
const SERVO_JOINT = `
from mpy_robot_tools.motor_sync import Mechanism, linear_interpolation
class Joint(Servo):
  def run_angle(self): pass
  def reset_angle(self, *angle): pass
  def track_target(self, target, gain): self.angle(target)`;

function setUpOriginal(checkout: string, { curves, smoothing }: Workload): Original {
  const standIns = { machine: THEIR_PINS, hub: "port = None" };
  const original = loadOriginal(checkout, "mpy_robot_tools", standIns);
  const hasServo = existsSync(join(checkout, "mpy_robot_tools", "servo.py"));
  original.run(hasServo ? "from mpy_robot_tools.servo import Servo" : SPARE_SERVO);
  original.run(`${SERVO_JOINT}
servos = [Joint(pin) for pin in range(${curves.length})]
curves = [linear_interpolation(points, smoothing=${smoothing}) for points in ${JSON.stringify(curves)}]
mechanism = Mechanism(servos, curves)`);
  return original;
}

/** Throws unless the original gives the same pulses at `ticks`, in µs, within its own steps. */
function comparePulses(original: Original, ticks: number, ours: number[]): void {
  const duties = original.evaluate(`(lambda duties: (
    [setattr(joint.servo, "duty_u16", duties.append) for joint in servos],
    mechanism.update_motor_pwms(${ticks}), duties)[2])([])`) as number[];
  const theirs = duties.map((duty) => (duty * 20000) / 65536);
  if (ours.some((pulse, joint) => !(Math.abs(pulse - theirs[joint]) < 0.5))) {
    throw new Error(`The two sides disagree: the original gives ${theirs}, and we give ${ours}.`);
  }
}

/** The figures of speed and of growth, on `interpreter`. */
export async function measureTicks(interpreter: string): Promise<Figures> {
  const program = fileURLToPath(new URL("programs/motion-speed.ts", import.meta.url));
  const [{ code }] = await buildHubs([{ name: "speed", program, board: "ESP32" }]);
  const run = <Reports>(task: string, load: Workload): Promise<Reports> =>
    runProgram(
      interpreter,
      `${OUR_PINS}var motionJob = ${JSON.stringify({ task, ...load })};${code}`,
    );

  const missing = whyNoOriginal("mpy-robot-tools");
  const checkout = missing ? undefined : findOriginal("mpy-robot-tools");
  const ours = { straight: Infinity, smooth: Infinity, long: Infinity, dense: Infinity };
  const theirs = { straight: Infinity, smooth: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of Object.keys(ours) as (keyof typeof ours)[]) {
      const timed = await run<{ micros: number; ticks: number; pulses: number[] }>(
        "time",
        workloads[name],
      );
      ours[name] = Math.min(ours[name], timed.micros);
      if (!checkout || (name !== "straight" && name !== "smooth")) continue;
      const original = setUpOriginal(checkout, workloads[name]);
      if (!round) comparePulses(original, timed.ticks, timed.pulses);
      const micros = original.timeTicks("mechanism.update_motor_pwms(t)", TICKS_PER_BATCH);
      theirs[name] = Math.min(theirs[name], micros);
    }
  }

  const figures: Figures = {
    "motion.tickMicros": ours.straight,
    "motion.cost80Keyframes": ours.long / ours.straight,
    "motion.cost80DenseKeyframes": ours.dense / ours.straight,
    "motion.growthBlocks": (await run<{ growth: number }>("growth", workloads.straight)).growth,
  };
  if (missing) {
    leaveOut("motion.servoNativeSpeedup", missing);
    return figures;
  }
  return {
    "motion.servoNativeSpeedup": theirs.straight / ours.straight,
    "motion.smoothServoNativeSpeedup": theirs.smooth / ours.smooth,
    "motion.originalTickMicros": theirs.straight,
    ...figures,
  };
}

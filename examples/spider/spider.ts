import { BOARD, openI2c } from "espruino-robot-tools/board";
import { AMHTimer, Animator, PCA9685, type HobbyServo } from "espruino-robot-tools/motion";
import { L_STICK_HOR, R_STICK_VER, RCReceiver } from "espruino-robot-tools/rc";
import moves from "./moves.animation.ts";
import { ROBOT_NAME } from "./name.ts";

/** Ticks per second for each percent of stick. */
const RATE_PER_PERCENT = 10;

const bus = openI2c({
  scl: BOARD === "ESP32" ? 22 : 4,
  sda: BOARD === "ESP32" ? 21 : 5,
  bitrate: 400000,
});
const board = new PCA9685(bus, { keepTrying: true });

/** Channels 0 to 3 are the left legs. The right ones face the other way. */
function servo(channel: number): HobbyServo {
  const maxAngle = channel < 4 ? 90 : -90;
  return board.servo(channel, {
    minPulseMicros: 600,
    maxPulseMicros: 2400,
    minAngle: -maxAngle,
    maxAngle,
  });
}

const timeline = new AMHTimer({ ticksPerSecond: 0 });
const legs = new Animator(
  moves,
  {
    hipFL: servo(0),
    kneeFL: servo(1),
    hipBL: servo(2),
    kneeBL: servo(3),
    hipFR: servo(4),
    kneeFR: servo(5),
    hipBR: servo(6),
    kneeBR: servo(7),
  },
  // Eight joints are much work for an interpreter that also runs the radio.
  { timeline, intervalMs: 40 },
);
const remote = new RCReceiver({ name: ROBOT_NAME });
let gait: "walk" | "turn" = "walk";
let isWaving = false;

/** Plays a clip at `rate`, and then calls `next`. That takes less memory than `async` does. */
function playAt(rate: number, clip: typeof gait | "stand" | "wave", next: () => void): void {
  timeline.rate = rate;
  void legs.play(clip, { rounds: 0.2 }).then(next);
}

// A fade of all eight joints is much work. So it comes to rest first, and fades slowly.
function greet(): void {
  isWaving = true;
  setTimeout(() => playAt(250, "stand", wave), 800);
}

function wave(): void {
  playAt(1000, "wave", () => playAt(250, gait, goOn));
}

function goOn(): void {
  console.log("waved");
  isWaving = false;
  steer();
}

function steer(): void {
  if (isWaving) return;
  const forward = remote.controllerState(R_STICK_VER);
  const turn = remote.controllerState(L_STICK_HOR);
  const isTurning = Math.abs(turn) > Math.abs(forward);
  // Time that runs backwards walks backwards, or turns left.
  timeline.rate = RATE_PER_PERCENT * (isTurning ? turn : forward);
  if (!turn && !forward) {
    if (remote.buttonPressed(1)) greet();
  } else if (isTurning !== (gait === "turn")) {
    gait = isTurning ? "turn" : "walk";
    void legs.play(gait);
  }
}

// A lost link makes the state neutral, so this also halts the spider, standing.
remote.on("state", steer);
remote.on("active", () => console.log("under remote control"));
remote.on("failsafe", (cause) => console.log(`failsafe (${cause}): standing still`));

void legs.play(gait);
console.log("waiting for a remote");

import { BOARD, openI2c } from "espruino-robot-tools/board";
import { AMHTimer, Mechanism, PCA9685 } from "espruino-robot-tools/motion";
import { L_STICK_HOR, R_STICK_VER, RCReceiver } from "espruino-robot-tools/rc";
import { hip, knee, type Strides } from "./gait.ts";
import { ROBOT_NAME } from "./name.ts";

/** Ticks per second for each percent of stick. */
const RATE_PER_PERCENT = 15;
/** What a small servo manages with the robot on it, in deg/s. */
const SERVO_SPEED = 300;

const bus = openI2c({
  scl: BOARD === "ESP32" ? 22 : 4,
  sda: BOARD === "ESP32" ? 21 : 5,
  bitrate: 400000,
});
const board = new PCA9685(bus, { keepTrying: true });

// Channels 0 to 3 are the left legs. The right ones face the other way.
const servos = [0, 1, 2, 3, 4, 5, 6, 7].map((channel) => {
  const maxAngle = channel < 4 ? 90 : -90;
  return board.servo(channel, {
    minPulse: 600,
    maxPulse: 2400,
    minAngle: -maxAngle,
    maxAngle,
    maxSpeed: SERVO_SPEED,
  });
});

// One foot is in the air at a time: back left, front left, back right, front right.
const frontLeft = [hip(1, "left", 25), knee(1)];
const backLeft = [hip(0, "left", -25), knee(0)];
const frontRight = [hip(3, "right", 25), knee(3)];
const backRight = [hip(2, "right", -25), knee(2)];

const timeline = new AMHTimer({ ticksPerSecond: 0 });
const strides: Strides = { left: 0, right: 0 };
const legs = new Mechanism(servos, frontLeft.concat(backLeft, frontRight, backRight), {
  timeline,
  slowDown: true,
  // Eight joints are much work for an interpreter that also runs the radio.
  intervalMs: 40,
});
const remote = new RCReceiver({ name: ROBOT_NAME });

// A lost link makes the state neutral, so this also halts the spider, standing.
remote.on("state", () => {
  const forward = remote.controllerState(R_STICK_VER);
  const turn = remote.controllerState(L_STICK_HOR);
  const effort = Math.abs(forward) + Math.abs(turn);
  timeline.rate = RATE_PER_PERCENT * Math.min(effort, 100);
  if (!effort) return;
  strides.left = (forward + turn) / effort;
  strides.right = (forward - turn) / effort;
});

remote.on("active", () => console.log("under remote control"));
remote.on("failsafe", (cause) => console.log(`failsafe (${cause}): standing still`));

legs.start(strides);
console.log("waiting for a remote");

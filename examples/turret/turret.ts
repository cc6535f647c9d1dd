import { BOARD, openI2c } from "espruino-robot-tools/board";
import { HuskyLens1, type Picture } from "espruino-robot-tools/huskylens";
import { DCMotor, Servo } from "espruino-robot-tools/motion";
import { UltrasonicSensor } from "espruino-robot-tools/sensors";
import { locate, panTo, tiltTo, type Place } from "./aim.ts";

const TAG_ID = 1;
/** The robot rests while the tag is this far away, in mm. */
const NEAREST = 700;
const FURTHEST = 750;
/** It does not turn for a tag that is this near the middle, as a share of its distance. */
const CENTRED = 0.036;
/** This near a wall it stops, and then backs off to the second distance, in mm. */
const WALL_STOP = 100;
const WALL_CLEAR = 450;
/** In percent: the duty that just moves a wheel, and the most that is used. */
const CREEP = 9;
const CRUISE = 50;
/** A tag this far to one side, as a share of its distance, is about to leave the picture. */
const AT_THE_SIDE = 0.35;
/** It turns at this duty, for this many pictures, to find such a tag again. */
const SEARCH_DUTY = 12;
const SEARCH_PICTURES = 45;
const CLASSIC = BOARD === "ESP32";
const C3 = BOARD === "ESP32C3_IDF4";
const SMALL_BOARD_ECHO = C3 ? 0 : 2;

// The left motor faces the other way.
const left = new DCMotor({ forward: 4, reverse: CLASSIC ? 23 : 5, reversed: true });
const right = new DCMotor({ forward: CLASSIC ? 32 : 7, reverse: CLASSIC ? 33 : 10 });
// The servos turn a degree for each 10 µs. Their ranges keep the head clear of the chassis.
const pan = new Servo(CLASSIC ? 18 : 1, {
  minAngle: -45,
  maxAngle: 45,
  minPulse: 1050,
  maxPulse: 1950,
});
const tilt = new Servo(CLASSIC ? 19 : 3, {
  minAngle: -30,
  maxAngle: 30,
  minPulse: 1200,
  maxPulse: 1800,
  // The C3 has only one hardware channel for a servo.
  soft: C3,
});
const camera = new HuskyLens1(openI2c({ scl: CLASSIC ? 22 : 8, sda: CLASSIC ? 21 : 9 }));
const sonar = new UltrasonicSensor({
  trigger: CLASSIC ? 13 : 6,
  echo: CLASSIC ? 27 : SMALL_BOARD_ECHO,
  temperature: 20,
});

let tag: Place | undefined;
/** In mm: Infinity if the way is free, and undefined while the sensor gives no reading. */
let wall: number | undefined;
let avoiding: "backing" | "waiting" | undefined;
let searchesLeft = 0;
let searchTurn = 0;
let status = "";

function withCreep(duty: number): number {
  return duty && duty + (duty > 0 ? CREEP : -CREEP);
}

function move(text: string, forward: number, turn: number): void {
  left.dc(withCreep(forward + turn));
  right.dc(withCreep(forward - turn));
  if (text !== status) console.log(text);
  status = text;
}

function steer(): void {
  if (wall === undefined) return move("no distance reading", 0, 0);
  if (avoiding === "backing") return move("backing off a wall", -CRUISE / 2, 0);
  if (!tag && searchesLeft) return move("looking for the tag", 0, searchTurn);
  if (!tag) return move("no tag in sight", 0, 0);

  const bearing = tag.right / tag.ahead;
  const turn = Math.abs(bearing) > CENTRED ? 25 * bearing : 0;
  const excess =
    tag.ahead < NEAREST || tag.ahead > FURTHEST ? tag.ahead - (NEAREST + FURTHEST) / 2 : 0;
  if (avoiding && excess > 0) return move("waiting at a wall", 0, turn);
  // Slower near a wall, so that it stops where it means to.
  const forward = Math.max(-CRUISE, Math.min(CRUISE, excess / 4, wall / 8));
  move(forward || turn ? "following the tag" : "on target", forward, turn);
}

function see(picture?: Picture): void {
  const block = picture && picture.blocks[0];
  tag = block && block.width > 0 ? locate(block) : undefined;
  if (tag) {
    pan.angle(panTo(tag));
    tilt.angle(tiltTo(tag));
    // A tag that leaves the picture at its side is found again by turning that way.
    searchesLeft = Math.abs(tag.right) > AT_THE_SIDE * tag.ahead ? SEARCH_PICTURES : 0;
    searchTurn = tag.right > 0 ? SEARCH_DUTY : -SEARCH_DUTY;
  } else if (!picture) searchesLeft = 0;
  else if (searchesLeft) searchesLeft--;
  steer();
}

function hear(distance: number | undefined): void {
  const before = avoiding;
  wall = distance ?? Infinity;
  if (wall <= WALL_STOP) avoiding = "backing";
  else if (avoiding && wall >= WALL_CLEAR) avoiding = wall < NEAREST ? "waiting" : undefined;
  // Other news can wait for the next picture.
  if (avoiding !== before) steer();
}

camera.on("picture", see);
camera.on("error", (error) => {
  console.log(error.message);
  see();
});
sonar.on("distance", hear);
sonar.on("error", (error) => {
  console.log(error.message);
  wall = undefined;
  steer();
});

// The camera starts more slowly than the hub.
await camera.knock(10000);
await camera.setAlgorithm("tag");
// Each picture takes the hub about 25 ms, and each ping 6.
sonar.startPolling({ intervalMs: 140 });
camera.startPolling({ id: TAG_ID, intervalMs: 66 });

import { BOARD, openI2c } from "espruino-robot-tools/board";
import { wait } from "espruino-robot-tools/helpers";
import { HuskyLens1, type Picture } from "espruino-robot-tools/huskylens";
import { DCMotor, Servo } from "espruino-robot-tools/motion";
import { UltrasonicSensor } from "espruino-robot-tools/sensors";
import { bearingOf, distanceOf, panTo, tiltTo } from "./aim.ts";

const TAG_ID = 1;
/** The robot rests while the tag is this far away, in mm. */
const NEAREST = 700;
const FURTHEST = 750;
const BEST = (NEAREST + FURTHEST) / 2;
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
  minPulseMicros: 1050,
  maxPulseMicros: 1950,
});
const tilt = new Servo(CLASSIC ? 19 : 3, {
  minAngle: -30,
  maxAngle: 30,
  minPulseMicros: 1200,
  maxPulseMicros: 1800,
  // The C3 has only one hardware channel for a servo.
  soft: C3,
});
const camera = new HuskyLens1(openI2c({ scl: CLASSIC ? 22 : 8, sda: CLASSIC ? 21 : 9 }));
const sonar = new UltrasonicSensor({
  trigger: CLASSIC ? 13 : 6,
  echo: CLASSIC ? 27 : SMALL_BOARD_ECHO,
  temperature: 20,
});

/** The tag's distance in mm, or 0 if it is out of sight, and its bearing. */
let distance = 0;
let bearing = 0;
/** In mm: Infinity if the way is free, and undefined while the sensor gives no reading. */
let wall: number | undefined;
let avoiding: "backing" | "waiting" | undefined;
let searchesLeft = 0;
let status = "";

function withCreep(duty: number): number {
  return duty && duty + (duty > 0 ? CREEP : -CREEP);
}

function move(text: string, forward: number, turn: number): void {
  left.dc(withCreep(forward + turn));
  right.dc(withCreep(forward - turn));
  if (text === status) return;
  console.log(text);
  status = text;
}

function steer(): void {
  if (wall === undefined || avoiding === "backing" || !distance) return steerWithoutTag();
  const turn = Math.abs(bearing) > CENTRED ? 25 * bearing : 0;
  let forward = distance < NEAREST || distance > FURTHEST ? (distance - BEST) / 4 : 0;
  if (avoiding && forward > 0) return move("waiting at a wall", 0, turn);
  // Slower near a wall, so that it stops where it means to.
  if (forward > wall / 8) forward = wall / 8;
  if (Math.abs(forward) > CRUISE) forward = forward > 0 ? CRUISE : -CRUISE;
  move(forward || turn ? "following the tag" : "on target", forward, turn);
}

/** What to do when it cannot follow the tag. */
function steerWithoutTag(): void {
  if (wall === undefined) move("no distance reading", 0, 0);
  else if (avoiding === "backing") move("backing off a wall", -CRUISE / 2, 0);
  else if (!searchesLeft) move("no tag in sight", 0, 0);
  else move("looking for the tag", 0, bearing > 0 ? SEARCH_DUTY : -SEARCH_DUTY);
}

function loseTag(): void {
  // A tag that leaves the picture at its side is found again by turning that way.
  if (distance) searchesLeft = Math.abs(bearing) > AT_THE_SIDE ? SEARCH_PICTURES : 0;
  if (searchesLeft) searchesLeft--;
  distance = 0;
}

function see(picture: Picture): void {
  const tag = picture.blocks[0];
  if (tag && tag.width > 0) {
    distance = distanceOf(tag);
    bearing = bearingOf(tag);
    const degrees = panTo(distance, bearing);
    pan.angle(degrees);
    tilt.angle(tiltTo(tag, distance, degrees));
  } else loseTag();
  steer();
}

function hear(reading: number | undefined): void {
  const before = avoiding;
  wall = reading ?? Infinity;
  if (wall <= WALL_STOP) avoiding = "backing";
  else if (avoiding && wall >= WALL_CLEAR) avoiding = wall < NEAREST ? "waiting" : undefined;
  // Other news can wait for the next picture.
  if (avoiding !== before) steer();
}

camera.on("picture", see);
camera.on("error", (error) => {
  console.log(error.message);
  distance = 0;
  searchesLeft = 0;
  steer();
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
// Setting up has kept the hub busy. Each picture will take it about 28 ms, and each ping 7.
await wait(100);
sonar.startPolling({ intervalMs: 200 });
camera.startPolling({ id: TAG_ID, intervalMs: 1000 / 15 });

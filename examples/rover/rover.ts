import { openI2c } from "espruino-robot-tools/board";
import { plot } from "espruino-robot-tools/helpers";
import { HuskyLens1, type Picture } from "espruino-robot-tools/huskylens";
import { indicators, lightSwitch, NPAnimation } from "espruino-robot-tools/light";
import { DCMotor, DriveBase, Motor, QuadratureEncoder } from "espruino-robot-tools/motion";
import { L_STICK_HOR, R_STICK_VER, RCReceiver } from "espruino-robot-tools/rc";
import { Buzzer } from "espruino-robot-tools/sound";
import { ROBOT_NAME } from "./name.ts";

/** For each of a stick's ten steps, in mm/s and deg/s. */
const SPEED_STEP = 20;
const TURN_RATE_STEP = 10;
/** It follows the tag with this number, and stops where the tag is this many pixels wide. */
const TAG_ID = 1;
const TAG_WIDTH = 70;
const PICTURE_MIDDLE = 160;
/** In percent: the duty that just moves a wheel, and what it adds for a tag that is far away. */
const CREEP_DUTY = 9;
const FOLLOW_DUTY = 42;
const PIXELS_PER_DUTY = 8;
/** A tag that was last seen this many pixels from the middle has left by the side. */
const SIDE_PIXELS = 100;
const SEARCH_DUTY = 17;
/** The share of its push that it keeps up while a wheel stands still. */
const GENTLE = 0.4;

// N20 motors that have this robot to push. The left one faces the other way.
const model = { maxSpeed: 780, deadDuty: 5.6, timeConstantMs: 60 };
const encoder = { edgesPerTurn: 1400 };
const left = new DCMotor({ forward: 4, reverse: 23, reversed: true });
const right = new DCMotor({ forward: 32, reverse: 33 });
const leftWheel = new Motor(left, new QuadratureEncoder(19, 18, encoder), { model });
const rightWheel = new Motor(right, new QuadratureEncoder(25, 26, encoder), { model });
const robot = new DriveBase(leftWheel, rightWheel, { wheelDiameter: 56, axleWidth: 150 });
const camera = new HuskyLens1(openI2c({ scl: 22, sda: 21, bitrate: 400000 }));
const horn = new Buzzer(13);
const remote = new RCReceiver({ name: ROBOT_NAME });

const lights = new NPAnimation(
  [
    [[1, 2], lightSwitch({ name: "head" })],
    [[0], indicators({ name: "left" })],
    [[3], indicators({ name: "right" })],
  ],
  { pin: 27 },
);

let isFollowing = false;
let isHooting = false;
/** Where the tag was last seen, in pixels to the right of the middle. */
let offCentre = 0;
/** The sticks, in steps from -10 to 10, so that a trembling thumb costs no time. */
let throttle = 0;
let steering = 0;
/** The share of its push that it follows with, and the wheels' angles when that was chosen. */
let effort = GENTLE;
let leftAngle = 0;
let rightAngle = 0;

/** The camera closes the loop here, so the wheels need no regulation of their own. */
function follow(picture: Picture): void {
  if (!isFollowing) return;
  const tag = picture.blocks[0];
  if (!tag) return search();
  offCentre = tag.x - PICTURE_MIDDLE;
  const ahead = effort * FOLLOW_DUTY * (1 - tag.width / TAG_WIDTH);
  const turn = (effort * offCentre) / PIXELS_PER_DUTY;
  left.dc(ahead > 0 ? CREEP_DUTY + ahead + turn : 0);
  right.dc(ahead > 0 ? CREEP_DUTY + ahead - turn : 0);
}

/** Nothing watches for a stall under `dc`, so this eases both wheels off when one is blocked. */
function watchWheels(): void {
  const leftBefore = leftAngle;
  const rightBefore = rightAngle;
  leftAngle = leftWheel.angle();
  rightAngle = rightWheel.angle();
  effort =
    Math.abs(leftAngle - leftBefore) > 2 && Math.abs(rightAngle - rightBefore) > 2 ? 1 : GENTLE;
}

/** Turns on the spot after a tag that has left by the side. Otherwise it waits. */
function search(): void {
  const duty = Math.abs(offCentre) > SIDE_PIXELS ? Math.sign(offCentre) * SEARCH_DUTY : 0;
  left.dc(duty);
  right.dc(-duty);
}

/** It comes to rest between its two modes. */
function setFollowing(wanted: boolean): void {
  isFollowing = wanted;
  offCentre = 0;
  robot.brake();
  camera.stopPolling();
  console.log(wanted ? "following the tag" : "under manual control");
  setTimeout(carryOn, 400);
}

function carryOn(): void {
  if (isFollowing) camera.startPolling({ id: TAG_ID, intervalMs: 66 });
  else if (throttle || steering) robot.drive(throttle * SPEED_STEP, steering * TURN_RATE_STEP);
  else robot.brake();
}

/** A stick takes over from the camera. A lost remote lets go of all sticks and buttons. */
function obeySticks(): void {
  const newThrottle = Math.round(remote.controllerState(R_STICK_VER) / 10);
  const newSteering = Math.round(remote.controllerState(L_STICK_HOR) / 10);
  if (newThrottle === throttle && newSteering === steering) return;
  throttle = newThrottle;
  steering = newSteering;
  if (isFollowing) setFollowing(false);
  else carryOn();
}

function obeyButtons(): void {
  const wantsToFollow = remote.buttonPressed(1) && !throttle && !steering;
  if (wantsToFollow !== isFollowing) setFollowing(wantsToFollow);
  if (remote.buttonPressed(2) === isHooting) return;
  isHooting = !isHooting;
  if (isHooting) horn.start(440);
  else horn.stop();
}

remote.on("state", () => {
  obeySticks();
  // The wheels get their next step first.
  setTimeout(obeyButtons, 30);
});
camera.on("picture", follow);
camera.on("error", (error) => {
  console.log(error.message);
  if (isFollowing) robot.brake();
});

setInterval(() => {
  if (isFollowing) watchWheels();
  const hazard = !remote.isActive();
  lights.updateLeds({
    head: isFollowing,
    left: hazard || steering < -2,
    right: hazard || steering > 2,
  });
}, 250);
setInterval(() => plot("distance", robot.distance()), 1000);

// Turns a motor's orders into commands, and works out how long each may take.
import { BRAKE, COAST, HOLD, type Stop } from "../motion/move.ts";
import { refuse } from "../support/checks.ts";
import { roundInRange, toPercent } from "./checks.ts";
import type { Command } from "./command.ts";
import { ACCELERATION_TIME, DECELERATION_TIME, END_BRAKE, END_FLOAT } from "./messages.ts";
import { END_HOLD, GO_TO_POSITION, int32Bytes, MODE_DATA, output } from "./messages.ts";
import { POSITION_MODE, SPEED_FOR_DEGREES, SPEED_FOR_TIME, START_SPEED } from "./messages.ts";
import type { Port } from "./port.ts";
import { FASTEST, Travel } from "./travel.ts";

/** Settings of `SmartHub.run`. */
export interface LegoRunOptions {
  /** The most power that the hub may use to keep the speed, in percent. Default 100. */
  maxPower?: number;
  /** How long a ramp from rest to full speed takes, up to 10000. Default: no ramp. */
  accelerationMs?: number;
  /** How long a ramp from full speed to rest takes, up to 10000. Default: no ramp. */
  decelerationMs?: number;
  /** @deprecated Use `accelerationMs`. */
  acceleration?: number;
  /** @deprecated Use `decelerationMs`. */
  deceleration?: number;
}

/** Settings of a move that ends. */
export interface LegoMoveOptions extends LegoRunOptions {
  /** In percent of the motor's top speed, from -100 to 100. Default 50. */
  speed?: number;
  /** What the motor does at the end. Default: `Stop.COAST` after a time, else `Stop.HOLD`. */
  stopAction?: Stop;
}

export const MAX_RAMP_MS = 10000;
const MAX_TIME_MS = 32767;
const MAX_DEGREES = 0x7fffffff;
/** Under load a motor is allowed to be this slow, in deg/ms at 100 %: under a third of most. */
const SLOWEST = 0.3;

/** The record of where a port's motor is, which is made on first use. */
export function travelOf(port: Port): Travel {
  port.travel ||= new Travel();
  return port.travel;
}

/** Unregulated power in percent: 0 coasts, and `END_BRAKE` brakes. */
export function powerCommand(port: Port, level: number): Command {
  const powers = level !== 0 && level !== END_BRAKE;
  travelOf(port).add(0, powers);
  return { unsent: [output(port.wireId, [MODE_DATA, 0, level])], powers };
}

/** A speed in percent, until another command. */
export function speedCommand(port: Port, speed: number, options: LegoRunOptions): Command {
  const percent = toPercent("LEGO: a speed", speed);
  const command = regulated(port, [START_SPEED, percent], options);
  travelOf(port).add(0, percent !== 0);
  return command;
}

/** A move that lasts for `time` ms. */
export function timedMove(port: Port, time: number, options: LegoMoveOptions): Command {
  const ms = roundInRange("LEGO: a time", time, 0, MAX_TIME_MS);
  const speed = toPercent("LEGO: a speed", options.speed ?? 50);
  const command = regulated(port, [SPEED_FOR_TIME, ms & 255, ms >> 8, speed], options, COAST);
  command.lastsMs! += ms;
  travelOf(port).add(FASTEST * ms, false);
  return command;
}

/** A move by `degrees`. */
export function angleMove(port: Port, degrees: number, options: LegoMoveOptions): Command {
  const size = Math.abs(checkAngle(degrees));
  const speed = moveSpeed(options) * (degrees < 0 ? -1 : 1);
  const head = [SPEED_FOR_DEGREES].concat(int32Bytes(size), [speed]);
  const command = regulated(port, head, options, HOLD);
  // The protocol has no move of 0 degrees, so the motor is only held.
  if (!size) return speedCommand(port, 0, options);
  command.lastsMs! += travelMs(size, speed, options);
  travelOf(port).add(size, false);
  return command;
}

/** A move to `degrees` of the hub's count. */
export function targetMove(port: Port, degrees: number, options: LegoMoveOptions): Command {
  const target = checkAngle(degrees);
  const speed = Math.abs(moveSpeed(options));
  const head = [GO_TO_POSITION].concat(int32Bytes(target), [speed]);
  const command = regulated(port, head, options, HOLD);
  const travel = travelOf(port);
  travel.aimAt(target);
  command.arrives = true;
  command.lastsMs! += travelMs(travel.slack, speed, options);
  return command;
}

/** Stops a motor, and sets the hub's count to `degrees`. */
export function presetCommand(port: Port, degrees: number): Command {
  const count = checkAngle(degrees);
  travelOf(port).aimAt(count);
  const preset = [MODE_DATA, POSITION_MODE].concat(int32Bytes(count));
  return { unsent: [output(port.wireId, preset)], arrives: true };
}

function checkAngle(degrees: number): number {
  return roundInRange("LEGO: an angle", degrees, -MAX_DEGREES, MAX_DEGREES);
}

function moveSpeed(options: LegoMoveOptions): number {
  const speed = toPercent("LEGO: a speed", options.speed ?? 50);
  if (!speed) refuse("LEGO: the speed of a move", "at least 1 percent", options.speed);
  return speed;
}

/** The most ms that so many degrees may take. */
function travelMs(degrees: number, speed: number, options: LegoMoveOptions): number {
  return (degrees * 100) / (SLOWEST * (Math.min(Math.abs(speed), options.maxPower ?? 100) || 100));
}

/** The command whose bytes up to and with the speed are `head`. With `usualStop`, it is a move that ends. */
function regulated(
  port: Port,
  head: number[],
  options: LegoMoveOptions,
  usualStop?: Stop,
): Command {
  if (typeof options !== "object") refuse("SmartHub: the options", "such as { speed }", options);
  const command: Command = { unsent: [], powers: true };
  const upMs = options.accelerationMs ?? options.acceleration ?? 0;
  const downMs = options.decelerationMs ?? options.deceleration ?? 0;
  let profile = 0;
  if (upMs !== 0 && addRamp(port, command, ACCELERATION_TIME, upMs)) profile += 1;
  if (downMs !== 0 && addRamp(port, command, DECELERATION_TIME, downMs)) profile += 2;
  head.push(roundInRange("LEGO: maxPower", options.maxPower ?? 100, 0, 100));
  if (usualStop !== undefined) {
    const stop = options.stopAction ?? usualStop;
    head.push(endState(stop));
    command.endsFree = stop !== HOLD;
    command.lastsMs = upMs + downMs;
  }
  head.push(profile);
  command.unsent.push(output(port.wireId, head));
  return command;
}

/** Has the ramp sent first, unless the hub has it. Returns whether it takes any time. */
function addRamp(port: Port, command: Command, kind: number, time: number): boolean {
  const ms = roundInRange("LEGO: a ramp", time, 0, MAX_RAMP_MS);
  const ramp = output(port.wireId, [kind, ms & 255, ms >> 8, 0]);
  if (ms && port.settings?.[kind] !== ramp) command.unsent.push(ramp);
  return ms > 0;
}

function endState(stop: Stop): number {
  if (stop === HOLD) return END_HOLD;
  if (stop === BRAKE) return END_BRAKE;
  if (stop !== COAST) refuse("SmartHub: stopAction", "Stop.BRAKE, Stop.COAST or Stop.HOLD", stop);
  return END_FLOAT;
}

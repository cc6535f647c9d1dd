// A value on the RC link is "P", the version 1, a little-endian float32, the name and a zero byte.
import { toByteString } from "../board/bytes.ts";
import { plotEvents } from "../board/plot-event.ts";
import { now } from "../board/time.ts";
import { plotOutlet } from "./plot-outlet.ts";

const MAX_NAMES = 16;
const MAX_NAME_BYTES = 32;
/** Each message costs the hub time, however often the program plots. */
const MESSAGE_GAP_MS = 40;
const LONGEST_GAP_MS = 1000;
/** The gap grows by this many times the time that the last message had to wait. */
const LATENESS_FACTOR = 2;

const names: string[] = [];
const values = new Float32Array(MAX_NAMES);
/** A bit for each name whose newest value has not left. */
let unsent = 0;
let turn = 0;
let dueAt = 0;

function sendAfter(ms: number): void {
  const gapMs = Math.min(ms, LONGEST_GAP_MS);
  dueAt = now() + gapMs;
  setTimeout(sendNext, gapMs);
}

function sendNext(): void {
  do turn = (turn + 1) % names.length;
  while (!((unsent >> turn) & 1));
  unsent &= ~(1 << turn);
  // A timer that is late shows a busy hub, whose motors matter more than its plots.
  if (unsent) sendAfter(MESSAGE_GAP_MS + LATENESS_FACTOR * Math.max(now() - dueAt, 0));
  const float = toByteString(new Uint8Array(values.buffer, 4 * turn, 4));
  plotOutlet!.write("P\x01" + float + names[turn].substr(0, MAX_NAME_BYTES) + "\0");
}

/**
 * Adds a point to the line called `name`, in studio and on the remote page. Studio gets every value.
 * A remote that drives an `RCReceiver` gets the newest values of the first 16 names, 25 a second
 * in all, and fewer while the hub is busy.
 */
export function plot(name: string, value: number): void {
  plotEvents.emit("plot", name, value);
  if (!plotOutlet || !plotOutlet.isActive()) return;
  let index = names.indexOf(name);
  if (index < 0) {
    if (names.length === MAX_NAMES) return;
    index = names.push(name) - 1;
  }
  values[index] = value;
  if (!unsent) sendAfter(MESSAGE_GAP_MS);
  unsent |= 1 << index;
}

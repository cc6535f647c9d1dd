import { broadcastNow, stopBroadcast, type Broadcast } from "../ble/advertiser.ts";
import { guard, unguard, type Halt } from "../board/safety.ts";
import { now } from "../board/time.ts";
import { clampInt } from "../helpers/numbers.ts";
import type { Timeline } from "../helpers/timeline.ts";
import { checkNumber, checkRange, refuse } from "../support/checks.ts";
import {
  SharedTimeline,
  wholeTicks,
  type SharedTimelineOptions,
  type Stretch,
} from "./shared-timeline.ts";
import {
  COUNT_MASK,
  JUMPS_MASK,
  KIND,
  KIND_AT,
  ONE_JUMP,
  PAUSED_BIT,
  RATE_AT,
  STAMP_AT,
  STARTS_IN_SHIFT,
  TAG_AT,
  TIME_AT,
} from "./timeline-packet.ts";

/** Settings of a {@link TimelineLeader}. */
export interface TimelineLeaderOptions<Value extends string> extends SharedTimelineOptions<Value> {
  /** Its `rate` at the start. Default 1000, which makes a tick a millisecond. */
  ticksPerSecond?: number;
  /** How long a change is announced before all hubs make it, 0 to 500 ms. Default 200. */
  leadMs?: number;
  /** Whether the leader is silent while this hub's motors are stopped for safety. Default true. */
  stopOnError?: boolean;
  /** @deprecated Use `ticksPerSecond`. */
  rate?: number;
}

const TURN_MS = 100;
const MAX_LEAD_MS = 500;
/** A packet that took much longer than usual was held up by chance, and the next will not be. */
const MAX_BUILD_RISE_MS = 0.5;
/** The packet has room for a time of this size. */
const MAX_TICKS = 1e15;

function checkTicks(what: string, value: number): number {
  if (typeof value !== "number" || !(Math.abs(value) < MAX_TICKS)) {
    refuse(what, "a finite number", value);
  }
  return value;
}

/**
 * A timer that any number of `TimelineFollower`s keep step with. It runs from 0 at once. A change
 * goes out with the next packet and takes effect `leadMs` later, here and on every follower.
 * Until then `time`, `rate`, `paused` and `value()` read as before, as they do on the followers.
 */
export class TimelineLeader<Value extends string = never>
  extends SharedTimeline<Value>
  implements Timeline, Broadcast
{
  /** @internal */
  readonly turnMs = TURN_MS;
  private readonly leadTime: number;
  private readonly halt: Halt;
  /** The next stretch's packet, which gathers the values. */
  private readonly draft: DataView;
  /** @internal The rate that was last set, which may not be in effect yet. */
  wantedRate: number;
  private wantedTime?: number = 0;
  /** The last call of `setValue`. Most repeat the one before. */
  private givenName = "";
  private givenValue = NaN;
  private flags = 0;
  private packetCount = 0;
  private changed = true;
  /** The last stretch announced. */
  private newest?: Stretch = undefined;
  /** The bytes of that stretch's `view`. */
  private packet!: Uint8Array;
  /** When the clock was read for the last packet, and how long a packet takes from then to the radio. */
  private builtAt = 0;
  private buildMs = 0;

  constructor(options: TimelineLeaderOptions<Value>) {
    super("TimelineLeader", options);
    this.leadTime = checkRange("TimelineLeader: leadMs", options.leadMs ?? 200, 0, MAX_LEAD_MS) | 0;
    this.wantedRate = checkTicks(
      "TimelineLeader: the rate",
      options.ticksPerSecond ?? options.rate ?? 1000,
    );
    this.draft = this.stretch.view;
    this.draft.setUint8(0, this.packetLength - 1);
    this.draft.setUint32(KIND_AT, KIND);
    this.draft.setUint32(TAG_AT, this.tag);
    // Followers must not crawl on behind a head that has stopped.
    this.halt = (halted) => (halted ? stopBroadcast(this) : broadcastNow(this));
    broadcastNow(this);
    guard(this.halt, options, true);
  }

  /** In whole ticks, as on the followers. Setting it makes all hubs jump together. */
  get time(): number {
    const ms = now();
    if (ms >= this.lineEnd) this.advance(ms);
    return wholeTicks(this.lineOrigin + this.lineSpeed * ms);
  }

  set time(ticks: number) {
    this.wantedTime = checkTicks("TimelineLeader: the time", ticks);
    this.changed = true;
  }

  /** In ticks per second. It keeps its value during a pause. */
  get rate(): number {
    if (this.stretch.after) this.advance(now());
    return this.stretch.perSecond;
  }

  set rate(rate: number) {
    if (rate === this.wantedRate) return;
    this.wantedRate = checkTicks("TimelineLeader: the rate", rate);
    this.changed = true;
  }

  /** Holds the time. The rate is kept. */
  pause(): void {
    if (!(this.flags & PAUSED_BIT)) this.changed = true;
    this.flags |= PAUSED_BIT;
  }

  /** Ends a pause. */
  resume(): void {
    if (this.flags & PAUSED_BIT) this.changed = true;
    this.flags &= JUMPS_MASK;
  }

  /** Negates the rate that was last set. */
  reverse(): void {
    this.rate = -this.wantedRate;
  }

  /** Sets the time to 0. */
  reset(): void {
    this.time = 0;
  }

  /** Sets a named value, rounded and limited to -32768 to 32767. */
  setValue(name: Value, value: number): void {
    if (value !== this.givenValue || name !== this.givenName) this.changeValue(name, value);
  }

  /** Ends the broadcast, which stops the followers. The time runs on, but changes are not made. */
  close(): void {
    unguard(this.halt);
    stopBroadcast(this);
  }

  /** @internal What the time will be in `ms`, if the rate that was last set is announced at once. */
  timeIn(ms: number): number {
    const last = this.newest ?? this.stretch;
    const atChange = last.origin + last.speed * (now() + this.leadTime);
    return atChange + (this.wantedRate * (ms - this.leadTime)) / 1000;
  }

  /** @internal */
  buildPacket(): Uint8Array {
    // A follower that has missed nothing looks for changes only in packets that start later.
    const soonest = this.changed ? 1 : 0;
    if (soonest) this.announce();
    const stretch = this.newest!;
    const view = stretch.view;
    this.packetCount = (this.packetCount + 1) & COUNT_MASK;
    this.builtAt = now();
    // The stamp is the moment at which the radio will have the packet, however slow this hub is.
    const stamp = Math.round(this.builtAt + this.buildMs);
    const startsIn = Math.max(stretch.startsAt - stamp, soonest);
    view.setFloat64(TIME_AT, stretch.origin + stretch.speed * stamp);
    // The rate takes the place of the time's last two bytes.
    view.setFloat32(RATE_AT, stretch.perSecond);
    const control = (startsIn << STARTS_IN_SHIFT) | stretch.flags | this.packetCount;
    view.setUint32(STAMP_AT, (stamp << 16) | control);
    return this.packet;
  }

  /** @internal */
  onAir(): void {
    this.buildMs = Math.min(now() - this.builtAt, this.buildMs + MAX_BUILD_RISE_MS);
  }

  private changeValue(name: Value, value: number): void {
    const offset = this.offsetOf(name);
    const whole = clampInt(checkNumber("TimelineLeader: " + name, value), -32768, 32767);
    this.givenName = name;
    this.givenValue = value;
    if (whole === this.draft.getInt16(offset)) return;
    this.draft.setInt16(offset, whole);
    this.changed = true;
  }

  /** Turns the changes since the last packet into a new stretch. */
  private announce(): void {
    const ms = Math.round(now());
    const last = this.newest;
    const startsAt = last ? ms + this.leadTime : ms;
    const perSecond = this.wantedRate;
    const speed = this.flags & PAUSED_BIT ? 0 : perSecond / 1000;
    let ticks = this.wantedTime;
    if (ticks === undefined) ticks = last!.origin + last!.speed * startsAt;
    else this.flags = (this.flags & PAUSED_BIT) | ((this.flags + ONE_JUMP) & JUMPS_MASK);
    this.packet = new Uint8Array(new Uint8Array(this.draft.buffer));
    const view = new DataView(this.packet.buffer);
    const origin = ticks - speed * startsAt;
    const flags = this.flags;
    this.newest = { startsAt, origin, speed, perSecond, flags, view, after: undefined };
    this.append(last || this.stretch, this.newest);
    this.wantedTime = undefined;
    this.changed = false;
    this.advance(ms);
  }
}

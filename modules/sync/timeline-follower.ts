import { FirstPeer } from "../ble/first-peer.ts";
import {
  addScanListener,
  companyFilter,
  removeScanListener,
  type ScanListener,
} from "../ble/scanner.ts";
import type { Emit, Listen } from "../board/events.ts";
import { stayAwake, type ScanResult } from "../board/radio.ts";
import { holdMotors } from "../board/safety.ts";
import { now } from "../board/time.ts";
import type { Timeline } from "../helpers/timeline.ts";
import { checkRange } from "../support/checks.ts";
import { report } from "../support/report.ts";
import { stopTimer } from "../support/timers.ts";
import { ClockEstimate } from "./clock-estimate.ts";
import {
  SharedTimeline,
  wholeTicks,
  type SharedTimelineOptions,
  type Stretch,
} from "./shared-timeline.ts";
import {
  COUNT_AT,
  COUNT_MASK,
  ESPRUINO_COMPANY,
  JUMPS_MASK,
  KIND,
  KIND_AT,
  NAME_BYTE_AT,
  PAUSED_BIT,
  RATE_AT,
  STAMP_AT,
  STARTS_IN_AT,
  STARTS_IN_MASK,
  STARTS_IN_SHIFT,
  STATE_MASK,
  TAG_AT,
  TIME_AT,
  VALUES_AT,
  VALUES_TAG_MASK,
} from "./timeline-packet.ts";

/** Settings of a {@link TimelineFollower}. */
export interface TimelineFollowerOptions<
  Value extends string,
> extends SharedTimelineOptions<Value> {
  /** How long a silence means that the leader is gone, 200 to 30000 ms. Default 800. */
  failsafeMs?: number;
  /** Whether this hub's motors and servos are kept off while there is no leader. Default true. */
  stopMotors?: boolean;
}

/** The events of a {@link TimelineFollower}, with their arguments. */
export interface TimelineFollowerEvents {
  /** The leader is heard, for the first time or after a failsafe. */
  active: [];
  /** The leader has fallen silent. */
  failsafe: [];
  /** Two leaders have this name, or the leader has other values. With no listener, printed. */
  warning: [message: string];
}

/** How much later than the one before it a packet may be, and still be of the same clock. */
const MAX_SKEW_MS = 500;
/** Announcements that start closer together than this are of one change. */
const SAME_CHANGE_MS = 25;
/** The least time over which a correction is spread. */
const GLIDE_MS = 500;
/** A gap of more than this much of the motion is jumped, so that no joint has to make it up. */
const MAX_GLIDE_GAP_MS = 1000;
/** The loss is averaged over about this many packets. */
const LOSS_PACKETS = 100;
/** After this long the count of packets may have gone round, and hide that some were missed. */
const COUNT_WRAP_MS = 1500;
/**
 * What no packet can show, because all have it: 0.4 ms on the air, the two Bluetooth stacks, and the
 * 75,000 instructions from the firmware's handing a packet over until the clock is read.
 */
const UNSEEN_DELAY_MS = 2.5;
/** Two crystals of 100 ppm. */
const WORST_DRIFT = 0.0002;

/** The firmware lets a program index a packet's buffer directly. */
type Packet = Uint8Array & ArrayBuffer;

/**
 * A timer that keeps step with the `TimelineLeader` of the same name. It stays with the first
 * such leader that it hears, through that leader's restarts. Until then it is paused at 0.
 */
export class TimelineFollower<Value extends string = never>
  extends SharedTimeline<Value>
  implements Timeline
{
  /** Adds a listener. */
  declare readonly on: Listen<TimelineFollowerEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<TimelineFollowerEvents>;
  /** @internal */
  declare readonly emit: Emit<TimelineFollowerEvents>;
  /** The last packet that was not ignored, with its stamp counted on past 16 bits. */
  private lastCountByte = -1;
  /** The count byte of a packet that follows it and changes nothing; -1 unless the leader is heard. */
  private nextCountByte = -1;
  private senderId: string;
  private leaderMs = 0;
  private heardAt = 0;
  /** When the last change that was planned takes effect, by the leader's clock. */
  private changeMs = 0;
  /** Whether that sender is the leader, and no other will be taken. */
  private hasLeader: boolean;
  /** The time is ahead of its stretch by `glideSpeed` for each ms that is left until `glideEnd`. */
  private glideSpeed = 0;
  private glideEnd = 0;
  private missedShare = 0;
  private clock = new ClockEstimate();
  /** Runs while the leader is heard. */
  private silenceTimer = 0;
  private awakeTimer: number;
  private holdsMotors: boolean;
  /** Another leader of this name, whose packets need no second look. */
  private rivalId = "";
  private closed = false;
  private warnedOfValues = false;
  private readonly firstPeer: FirstPeer;
  private readonly failsafeMs: number;
  private readonly nameByte: number;
  private readonly onPacket: ScanListener;

  constructor(options: TimelineFollowerOptions<Value>) {
    super("TimelineFollower", options);
    const failsafeMs = options.failsafeMs ?? 800;
    this.failsafeMs = checkRange("TimelineFollower: failsafeMs", failsafeMs, 200, 30000);
    this.holdsMotors = options.stopMotors !== false;
    this.firstPeer = new FirstPeer(this, "TimelineFollower", options.name);
    this.senderId = this.firstPeer.id || "";
    this.hasLeader = !!this.senderId;
    this.awakeTimer = stayAwake();
    this.nameByte = (this.tag >> 8) & 255;
    // Most packets are repeats, and must cost next to nothing.
    this.onPacket = (device) => {
      if ((device.data as Packet)[COUNT_AT] !== this.lastCountByte) this.takeNew(device);
    };
    if (this.holdsMotors) holdMotors(true);
    // What the radio hears during the rest of the start-up would only pile up, and be stale.
    setTimeout(() => {
      if (!this.closed) addScanListener(this.onPacket, [companyFilter(ESPRUINO_COMPANY)]);
    }, 0);
  }

  /** In whole ticks. While the leader is silent, it runs on at the last rate. */
  get time(): number {
    const ms = now();
    if (ms >= this.lineEnd) this.advance(ms);
    return wholeTicks(this.lineOrigin + this.lineSpeed * ms);
  }

  /** In ticks per second. */
  get rate(): number {
    if (this.stretch.after) this.advance(now());
    return this.stretch.perSecond;
  }

  /** Whether the leader is being heard. */
  isActive(): boolean {
    return !!this.silenceTimer;
  }

  /** The share of the leader's recent packets of which no repeat came, 0 to 1; 1 if it is silent. */
  loss(): number {
    return this.silenceTimer ? this.missedShare : 1;
  }

  /** An estimate of how far this hub's clock is from the leader's, in ms; at first `Infinity`. */
  errorMs(): number {
    if (!this.heardAt || !this.hasLeader) return Infinity;
    return UNSEEN_DELAY_MS + this.clock.spread + (now() - this.heardAt) * WORST_DRIFT;
  }

  /** Lets go of the leader, as if it had fallen silent, and takes the next one that is heard. */
  forget(): void {
    if (this.silenceTimer) this.lose();
    this.hasLeader = false;
    this.firstPeer.forget();
    this.rivalId = "";
    this.senderId = "";
    this.heardAt = 0;
    this.clock = new ClockEstimate();
  }

  /** Stops listening, and lets the motors obey the program again. The time runs on. */
  close(): void {
    removeScanListener(this.onPacket);
    this.firstPeer.forget();
    this.closed = true;
    this.nextCountByte = -1;
    if (this.holdsMotors && !this.silenceTimer) holdMotors(false);
    this.holdsMotors = false;
    this.awakeTimer = stopTimer(this.awakeTimer);
    this.silenceTimer = stopTimer(this.silenceTimer);
  }

  /** Carries the time over without a jump, unless the leader made one or the gap is wide. */
  protected override entered(last: Stretch): void {
    const stretch = this.stretch;
    const ms = stretch.startsAt;
    const unglided = ms < this.glideEnd ? (this.glideEnd - ms) * this.glideSpeed : 0;
    const gap = last.origin - stretch.origin + (last.speed - stretch.speed) * ms + unglided;
    const speed = Math.max(Math.abs(last.speed), Math.abs(stretch.speed));
    const isWide = Math.abs(gap) > speed * MAX_GLIDE_GAP_MS + Math.abs(unglided) + 1;
    const isFirst = !last.startsAt;
    if (isFirst || isWide || (last.flags ^ stretch.flags) & JUMPS_MASK) {
      this.glideEnd = 0;
    } else {
      // The glide changes the speed by less than half.
      const gapMs = speed ? Math.min(Math.abs(gap) / speed, MAX_GLIDE_GAP_MS) : 0;
      const spanMs = GLIDE_MS + 2 * gapMs;
      this.glideSpeed = gap / spanMs;
      this.glideEnd = ms + spanMs;
    }
  }

  protected override bendLine(ms: number): void {
    if (ms >= this.glideEnd) return;
    this.lineOrigin += this.glideEnd * this.glideSpeed;
    this.lineSpeed -= this.glideSpeed;
    this.lineEnd = Math.min(this.lineEnd, this.glideEnd);
  }

  /**
   * Takes a packet that is not a repeat. Most are simply the leader's next, and announce nothing.
   * Only their stamps are read, which takes a third of the time.
   */
  private takeNew(device: ScanResult): void {
    // The clock is read first, since whatever comes before that makes this hub late.
    const heardAt = now();
    const packet = device.data as Packet;
    const stepMs = (((packet[STAMP_AT] << 8) | packet[STAMP_AT + 1]) - this.leaderMs) & 0xffff;
    const isNext =
      packet[COUNT_AT] === this.nextCountByte &&
      packet[NAME_BYTE_AT] === this.nameByte &&
      device.id === this.senderId &&
      heardAt - this.heardAt < MAX_SKEW_MS &&
      !packet[STARTS_IN_AT] &&
      stepMs < MAX_SKEW_MS;
    if (!isNext && !this.isReminder(heardAt, device, stepMs))
      return this.consider(heardAt, packet, device.id);
    this.leaderMs += stepMs;
    this.heardAt = heardAt;
    this.expectAfter(packet[COUNT_AT]);
    this.missedShare -= this.missedShare / LOSS_PACKETS;
    if (this.clock.learn(this.leaderMs, heardAt, false)) this.planAgain(packet);
  }

  /** Whether a packet is the leader's next, and only announces again the change that is planned. */
  private isReminder(heardAt: number, device: ScanResult, stepMs: number): boolean {
    const packet = device.data as Packet;
    const control = (packet[STARTS_IN_AT] << 8) | packet[COUNT_AT];
    const startsIn = this.changeMs - this.leaderMs - stepMs;
    return (
      control === (startsIn << STARTS_IN_SHIFT) + this.nextCountByte &&
      this.nextCountByte >= 0 &&
      packet[NAME_BYTE_AT] === this.nameByte &&
      device.id === this.senderId &&
      heardAt - this.heardAt < MAX_SKEW_MS
    );
  }

  private planAgain(packet: Packet): void {
    this.plan(new DataView(packet), (packet[STARTS_IN_AT] << 8) | packet[COUNT_AT]);
  }

  private expectAfter(countByte: number): void {
    this.lastCountByte = countByte;
    this.nextCountByte = (countByte & STATE_MASK) | ((countByte + 1) & COUNT_MASK);
  }

  /** Sorts out any other packet. */
  private consider(heardAt: number, packet: Packet, id: string): void {
    if (packet[NAME_BYTE_AT] !== this.nameByte) return;
    // The firmware may still have packets queued when the scan has ended.
    if (this.closed || (id === this.rivalId && this.hasLeader && id !== this.senderId)) return;
    const isSameSender = id === this.senderId;
    const view = new DataView(packet);
    if (view.byteLength < VALUES_AT || view.getUint32(KIND_AT) !== KIND) return;
    const wrongBits = view.getUint32(TAG_AT) ^ this.tag;
    if (wrongBits || view.byteLength !== this.packetLength) return this.explainMismatch(wrongBits);
    // A sender that has only just been heard gets the time to prove itself.
    if (
      !isSameSender &&
      (this.hasLeader || (this.senderId && heardAt - this.heardAt < MAX_SKEW_MS))
    ) {
      this.rivalId = id;
      return this.firstPeer.warnOfTwo(this.senderId, id);
    }
    const words = view.getInt32(STAMP_AT);
    const elapsed = (heardAt - this.heardAt) | 0;
    // Stamps have 16 bits, so one means whatever is nearest to the reading that was expected.
    const skew = (((words >> 16) - this.leaderMs - elapsed) << 16) >> 16;
    // A hub that hangs repeats its last packet for ever, so only a clock that ticks is believed.
    const ticking = isSameSender && elapsed + skew > 0 && Math.abs(skew) < MAX_SKEW_MS;
    if (this.silenceTimer && !ticking) return;
    this.senderId = id;
    this.leaderMs += elapsed + skew;
    this.heardAt = heardAt;
    if (ticking) this.follow(view, words, elapsed);
    this.expectAfter(words & 255);
    if (!this.silenceTimer) this.nextCountByte = -1;
  }

  private explainMismatch(wrongBits: number): void {
    if (wrongBits & ~VALUES_TAG_MASK || this.warnedOfValues) return;
    this.warnedOfValues = true;
    report(
      this,
      "warning",
      "TimelineFollower: the leader has other values. Give both the same list.",
    );
  }

  private follow(view: DataView, words: number, elapsed: number): void {
    const joins = !this.silenceTimer;
    const clockMoved = this.clock.learn(this.leaderMs, this.heardAt, joins);
    const missed = (words - this.lastCountByte - 1) & COUNT_MASK;
    // Most packets bring no change and no better clock.
    if (clockMoved || joins || missed || words & STARTS_IN_MASK || elapsed > COUNT_WRAP_MS) {
      if (!this.plan(view, words & 0xffff)) return;
    }
    if (joins) this.join();
    else this.missedShare += (missed - (missed + 1) * this.missedShare) / LOSS_PACKETS;
  }

  /** Queues a packet's stretch in place of any that it supersedes. Returns whether it made sense. */
  private plan(view: DataView, flags: number): boolean {
    const stampedAt = this.clock.promptArrival(this.leaderMs) - UNSEEN_DELAY_MS;
    const perSecond = view.getFloat32(RATE_AT);
    const speed = flags & PAUSED_BIT ? 0 : (perSecond * (1 + this.clock.drift)) / 1000;
    const origin = view.getFloat64(TIME_AT) - speed * stampedAt;
    if (!isFinite(origin)) return false;
    this.changeMs = this.leaderMs + (flags >> STARTS_IN_SHIFT);
    const dueAt = this.silenceTimer ? stampedAt + (flags >> STARTS_IN_SHIFT) : 0;
    const startsAt = Math.max(dueAt, this.heardAt);
    this.advance(this.heardAt);
    let last = this.stretch;
    while (last.after && last.after.startsAt < startsAt - SAME_CHANGE_MS) last = last.after;
    this.append(last, { startsAt, origin, speed, perSecond, flags, view, after: undefined });
    return true;
  }

  private join(): void {
    this.advance(this.heardAt);
    // With the motors off nothing jerks, and they start in step.
    if (this.holdsMotors) {
      this.glideEnd = 0;
      this.lineEnd = 0;
    }
    this.firstPeer.keep(this.senderId);
    this.hasLeader = true;
    this.watchForSilence(this.failsafeMs);
    if (this.holdsMotors) holdMotors(false);
    this.emit("active");
  }

  /** One timer that looks again when it is due costs far less than a new one for each packet. */
  private watchForSilence(ms: number): void {
    this.silenceTimer = setTimeout(() => {
      this.silenceTimer = 0;
      const leftMs = this.heardAt + this.failsafeMs - now();
      if (leftMs < 1) this.lose();
      else this.watchForSilence(leftMs);
    }, ms);
  }

  private lose(): void {
    this.nextCountByte = -1;
    this.silenceTimer = stopTimer(this.silenceTimer);
    if (this.holdsMotors) holdMotors(true);
    this.emit("failsafe");
  }
}

import {
  CentralLink,
  type CentralEvents,
  type CentralOptions,
  type ConnectOptions,
} from "../ble/central-link.ts";
import type { LinkOwner } from "../ble/link.ts";
import { UART_PEER } from "../ble/uart-service.ts";
import { toByteString } from "../board/bytes.ts";
import type { Emit, Listen } from "../board/events.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../board/safety.ts";
import { nowSeconds } from "../board/seconds.ts";
import { checkPositive, checkRange, refuse } from "../support/checks.ts";
import { report } from "../support/report.ts";
import { stopTimer } from "../support/timers.ts";
import { KEEP_ALIVE } from "./app-messages.ts";
import {
  L_STICK_HOR,
  L_TRIGGER,
  R_STICK_VER,
  R_TRIGGER,
  refuseControl,
  SETTING1,
  SETTING2,
  type Setting,
  type Stick,
  type Trigger,
} from "./controls.ts";
import { BUTTONS_OFFSET, NEUTRAL, PACKET_BYTES, settingOffset } from "./packet.ts";
import { NoiseWatch } from "./noise-watch.ts";
import { PollWatch } from "./poll-watch.ts";
import type { TransmitterLink, TransmitterTransport } from "./transport.ts";

/** Settings of an {@link RCTransmitter}. */
export interface RCTransmitterOptions
  extends
    Pick<CentralOptions, "name" | "reconnect" | "restartOnJam" | "bleHandler">,
    SafetyOptions {
  /** The longest time between packets, in ms. Default 80. Keep it well under the failsafe time. */
  keepAliveMs?: number;
  /**
   * The state goes neutral if the program neither sets nor transmits it for this long, in ms. By
   * default that takes 700 ms for a program that polls, and never happens to one that sends only on
   * change. `Infinity` turns it off.
   */
  maxAgeMs?: number;
  /** Default: the hub connects to the receiver. Or `toBroadcast`. */
  transport?: TransmitterTransport;
}

/** The events of an {@link RCTransmitter}, with their arguments. */
export interface RCTransmitterEvents extends Omit<CentralEvents, "overflow"> {
  /** One notification from the robot, such as `"THello"` from its `showText`. */
  data: [bytes: string];
}

/**
 * A packet that is under way holds up the next. So after this share of `keepAliveMs`, `transmit`
 * repeats the state itself, and that packet is through before the program's next reading.
 */
const EARLY_SHARE = 0.6;

/** `value` within the limits, as a whole number. Halves are rounded away from zero. */
function limited(value: number, least: number, most: number): number {
  if (typeof value !== "number" || isNaN(value))
    refuse("RCTransmitter: the value", "a number", value);
  if (value >= most) return most;
  if (value <= least) return least;
  return (value < 0 ? value - 0.5 : value + 0.5) | 0;
}

/**
 * Sends a gamepad's state to an `RCReceiver`, and keeps to the first that it reaches. It sends
 * neutral after an uncaught error, and when a program that polls its controls stops doing so.
 */
export class RCTransmitter implements LinkOwner {
  /** Adds a listener. */
  declare readonly on: Listen<RCTransmitterEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<RCTransmitterEvents>;
  /** @internal */
  declare readonly emit: Emit<RCTransmitterEvents & CentralEvents>;
  private readonly link: TransmitterLink;
  private readonly repeatMs: number;
  private readonly halt: Halt;
  private readonly packet = new Uint8Array(PACKET_BYTES);
  private readonly sticks = new Int8Array(this.packet.buffer, 0, L_TRIGGER);
  /** Whether the packet has changed since it was sent. */
  private changed = false;
  private readonly polls: PollWatch;
  /** From when on `transmit` repeats an unchanged state, in seconds. */
  private repeatFrom = 0;
  private halted = false;
  private repeatTimer = 0;

  constructor(options: RCTransmitterOptions = {}) {
    const maxAgeMs = options.maxAgeMs;
    if (maxAgeMs !== undefined) checkRange("RCTransmitter: maxAgeMs", maxAgeMs, 20, Infinity);
    this.repeatMs = checkPositive("RCTransmitter: keepAliveMs", options.keepAliveMs ?? 80);
    if (options.transport) {
      this.link = options.transport(this, options);
    } else {
      const link = new CentralLink(this, "RCTransmitter", options, UART_PEER);
      link.restartsByDefault = true;
      this.link = link;
    }
    const noise = new NoiseWatch(this.packet);
    this.polls = new PollWatch(maxAgeMs, (limitMs) => this.dropState(limitMs), noise);
    // Otherwise the keep-alive would hold a crashed program's last throttle for ever.
    this.halt = (halted) => {
      this.halted = halted;
      this.send();
    };
    guard(this.halt, options, true);
    this.linkChanged();
  }

  /**
   * Searches for a receiver by name or address (default: the last one asked for, or "robot").
   * @returns Resolves whether the link came up in time.
   */
  connect(name?: string, options?: ConnectOptions): Promise<boolean> {
    return this.link.open(name, options);
  }

  /** Drops the link, and does not reconnect until the next `connect`. */
  disconnect(): void {
    this.link.hangUp();
  }

  /** Drops the link, and lets the search take another receiver of the same name than the first. */
  forget(): void {
    if (this.link.forget) this.link.forget();
  }

  /** Whether the link is up. A receiver that has gone out of range counts for 6 s more. */
  isConnected(): boolean {
    return this.link.connected;
  }

  /** Sets one axis of a stick, rounded and limited to -100 to 100. */
  setStick(stick: Stick, value: number): void {
    this.polls.called = true;
    if (this.polls.isInDoubt) this.polls.noteValue(stick, value);
    if (value === this.sticks[stick]) return;
    if ((stick & R_STICK_VER) !== stick) refuseControl("setStick", stick, L_STICK_HOR, R_STICK_VER);
    const isExact = value === (value | 0) && value >= -100 && value <= 100;
    if (isExact) {
      this.sticks[stick] = value;
      this.changed = true;
    } else {
      this.setByte(stick, limited(value, -100, 100));
    }
  }

  /** Sets a trigger, rounded and limited to 0 to 200. */
  setTrigger(trigger: Trigger, value: number): void {
    if (trigger !== L_TRIGGER && trigger !== R_TRIGGER) {
      refuseControl("setTrigger", trigger, L_TRIGGER, R_TRIGGER);
    }
    this.setByte(trigger, limited(value, 0, 200));
    if (this.polls.isInDoubt) this.polls.noteValue(trigger, value);
  }

  /** Sets a dial, rounded and limited to -32768 to 32767. */
  setSetting(setting: Setting, value: number): void {
    if (setting !== SETTING1 && setting !== SETTING2) {
      refuseControl("setSetting", setting, SETTING1, SETTING2);
    }
    const whole = limited(value, -32768, 32767);
    this.setByte(settingOffset(setting), whole);
    this.setByte(settingOffset(setting) + 1, whole >> 8);
    if (this.polls.isInDoubt) this.polls.noteValue(setting, value);
  }

  /** Presses or releases button 1 to 8. Any other number is ignored. */
  setButton(button: number, pressed: boolean): void {
    const bit = button >= 1 && button <= 8 ? 1 << (button - 1) : 0;
    const buttons = this.packet[BUTTONS_OFFSET];
    const wanted = pressed ? buttons | bit : buttons & ~bit;
    if (this.polls.isInDoubt) this.polls.noteCall(wanted !== buttons);
    this.setByte(BUTTONS_OFFSET, wanted);
  }

  /** Sends the state now if it has changed, in place of any that has not left. Never waits. */
  transmit(): void {
    this.polls.called = true;
    if (this.changed || nowSeconds() > this.repeatFrom) this.send();
    if (this.polls.isInDoubt) this.polls.noteTransmit();
  }

  /** Drops the link for good. */
  close(): void {
    unguard(this.halt);
    this.polls.stop();
    this.link.shut();
  }

  /** @internal */
  takeBytes(bytes: string): void {
    if (bytes !== KEEP_ALIVE) this.emit("data", bytes);
  }

  /** @internal */
  linkChanged(): void {
    this.repeatTimer = stopTimer(this.repeatTimer);
    if (this.link.connected) this.send();
  }

  private setByte(offset: number, value: number): void {
    this.polls.called = true;
    if (this.packet[offset] === (value & 255)) return;
    this.packet[offset] = value;
    this.changed = true;
  }

  private send(): void {
    this.changed = false;
    this.link.sendLatest(this.halted ? NEUTRAL : toByteString(this.packet));
    this.repeatFrom = nowSeconds() + (EARLY_SHARE * this.repeatMs) / 1000;
    stopTimer(this.repeatTimer);
    this.repeatTimer = this.link.connected ? setTimeout(() => this.repeat(), this.repeatMs) : 0;
  }

  private repeat(): void {
    this.repeatTimer = 0;
    this.send();
  }

  /** The values go for good, so that a later press of a button cannot bring an old throttle back. */
  private dropState(limitMs: number): void {
    if (toByteString(this.packet) === NEUTRAL) return;
    this.packet.fill(0);
    this.send();
    report(
      this,
      "warning",
      `RCTransmitter: the program has set no control for ${limitMs} ms, so all are neutral. ` +
        "Check what it reads them from, or set maxAgeMs.",
    );
  }
}

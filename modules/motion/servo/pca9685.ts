// Registers and timing are those of NXP's PCA9685 data sheet.
import { copyBytes } from "../../board/bytes.ts";
import type { Listen } from "../../board/events.ts";
import { I2cDevice, type I2cError } from "../../board/i2c-device.ts";
import type { I2cBus } from "../../board/i2c.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { nowSeconds } from "../../board/seconds.ts";
import { checkRange } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import { report } from "../../support/report.ts";
import { stopTimer } from "../../support/timers.ts";
import { HobbyServo, type ServoRange } from "./hobby-servo.ts";
import type { PulseBank } from "./pulse-bank.ts";

/** Settings of a {@link PCA9685}. */
export interface PCA9685Options extends SafetyOptions {
  /** The 7-bit I2C address. Default 0x40. */
  address?: number;
  /** The chip's real clock, in Hz, if its pulses measure long or short. Default 25000000. */
  oscillatorHz?: number;
  /** If the chip does not answer at the start, gives an `error` event instead of throwing. Default false. */
  keepTrying?: boolean;
}

/** The events of a {@link PCA9685}, with their arguments. Without a listener, each is printed. */
export interface PCA9685Events {
  /** It has stopped answering. The servos keep their last pulses if it still has power. */
  error: [error: I2cError];
  /** It had lost its settings, or answers again after an `error`, and has been set up again. */
  reset: [message: string];
}

const MODE1 = 0x00;
/** The same as a text, which is quicker to send than a list. */
const MODE1_TEXT = "\0";
const LED0_ON_L = 0x06;
const ALL_LED_OFF_H = 0xfd;
const PRE_SCALE = 0xfe;
const AUTO_INCREMENT = 0x20;
const SLEEP = 0x10;
/** A restart turns both of these round. The chip then takes writes, but gives no pulses. */
const MODE_BITS = AUTO_INCREMENT | SLEEP;
/** What a soft bus reads from a chip that is absent. */
const NO_ANSWER = 255;
/** In MODE2: push-pull outputs, which all change at the end of a write. */
const TOTEM_POLE = 0x04;
/** In a channel's OFF count. */
const FULL_OFF = 0x1000;
const CHANNELS = 16;
const COUNTS_PER_SECOND = 4096 * 50;
/** The oscillator needs 0.5 ms to start. */
const START_UP_MS = 1;
/** The chip is asked whether it is awake after each write, and this often as well. */
const CHECK_MS = 400;
/** A write that is more recent than this has done the work of a check. */
const RECENT_SECONDS = 0.1;
const TRIES = 2;
/** A fault that spoils this many checks in a row is a lasting one. */
const LASTING_CHECKS = 2;

/** Sixteen servo outputs on I2C. All that change in one callback go out in one write. */
export class PCA9685 implements PulseBank {
  /** Adds a listener. */
  declare readonly on: Listen<PCA9685Events>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<PCA9685Events>;
  /** @internal The ON and the OFF count of each channel, after one spare word. */
  readonly levels = new Uint16Array(1 + 2 * CHANNELS);
  /** @internal */
  readonly levelsPerMicrosecond: number;
  /** @internal */
  readonly offLevel = FULL_OFF;
  /** @internal The servo of each channel. */
  readonly channelServos: (HobbyServo | undefined)[] = [];
  /** The part of `levels` that is written. Its first byte stands in for the register's number. */
  private message = new Uint8Array(0);
  /** The last message that the chip is known to have turned into pulses. */
  private sent = "";
  /** When it was last written to, in seconds. */
  private sentAt = 0;
  /** @internal */
  cutOffAt = nowSeconds();
  /** How many newer messages it has missed of late. */
  private missed = 0;
  private sendTimer = 0;
  private failedChecks = 0;
  private readonly device: I2cDevice;
  private readonly divider: number;
  private firstChannel = CHANNELS;
  private lastChannel = 0;
  /** Whether the last set-up was finished. */
  private isSetUp = false;
  private checkTimer: number;
  private readonly halt: Halt;
  private halted = false;

  constructor(bus: I2cBus, options: PCA9685Options = {}) {
    const hertz = checkRange("PCA9685: oscillatorHz", options.oscillatorHz ?? 25e6, 2e7, 3e7);
    this.device = new I2cDevice("PCA9685", bus, options.address ?? 0x40);
    this.divider = Math.round(hertz / COUNTS_PER_SECOND);
    this.levelsPerMicrosecond = hertz / this.divider / 1e6;
    new Uint32Array(this.levels.buffer, 0, CHANNELS).fill(FULL_OFF);
    this.levels[2 * CHANNELS] = FULL_OFF;
    try {
      this.setUp();
      this.sendAfter(START_UP_MS);
    } catch (error) {
      if (!options.keepTrying) throw error;
      this.failedChecks = 1;
    }
    this.checkTimer = setInterval(() => {
      // The clock may have been set back.
      if (this.cutOffAt || Math.abs(nowSeconds() - this.sentAt) > RECENT_SECONDS) this.check();
    }, CHECK_MS);
    this.halt = (halted) => {
      this.halted = halted;
      this.channelServos.forEach((servo) => servo?.setHalted(halted));
      if (!halted) return;
      this.sendTimer = stopTimer(this.sendTimer);
      this.sendWithCare();
    };
    guard(this.halt, options);
  }

  /** The servo on channel 0 to 15. */
  servo(channel: number, range: ServoRange = {}): HobbyServo {
    if (!(channel >= 0 && channel < CHANNELS && channel % 1 === 0) || this.channelServos[channel]) {
      const message = `PCA9685: ${channel} is not a free channel. Give 0 to 15, each once.`;
      throw robotError("argument", message);
    }
    const servo = new ChannelServo(this, channel, range);
    if (this.halted) servo.setHalted(true);
    this.channelServos[channel] = servo;
    // The register's number has been in the OFF count of the channel before the first.
    if (channel < this.firstChannel) {
      if (this.firstChannel < CHANNELS) this.levels[2 * this.firstChannel] = FULL_OFF;
      this.firstChannel = channel;
    }
    if (channel > this.lastChannel) this.lastChannel = channel;
    const length = 1 + 4 * (1 + this.lastChannel - this.firstChannel);
    this.message = new Uint8Array(this.levels.buffer, 1 + 4 * this.firstChannel, length);
    this.message[0] = LED0_ON_L + 4 * this.firstChannel;
    return servo;
  }

  /** Ends all pulses. Its servos ignore commands from then on. */
  close(): void {
    unguard(this.halt);
    this.checkTimer = stopTimer(this.checkTimer);
    this.halt(true);
  }

  /** @internal */
  sendLevels(): void {
    const message = copyBytes(this.message);
    if (message === this.sent) return;
    const bus = this.device.bus;
    if (this.cutOffAt || bus.restUntil) return this.sendInDoubt();
    this.sentAt = nowSeconds();
    try {
      bus.writeTo(this.device.address, this.message);
      bus.writeTo(this.device.address, MODE1_TEXT);
      if (bus.readFrom(this.device.address, 1)[0] === AUTO_INCREMENT) {
        this.sent = message;
        return;
      }
    } catch (error) {
      this.device.noteFailure(this.sentAt, error);
    }
    this.sendWithCare();
  }

  /** @internal */
  setLevel(index: number, level: number): void {
    this.levels[index] = level;
    if (!this.sendTimer) this.sendAfter(0);
  }

  /** For a chip that is cut off, or a bus that has been stuck. */
  private sendInDoubt(): void {
    if (this.sendTimer) return;
    if (!this.cutOffAt) {
      const bus = this.device.bus;
      if (nowSeconds() > bus.restUntil!) bus.restUntil = 0;
      return this.sendWithCare();
    }
    // The servos may be far from these levels, so they are not written before a check.
    this.missed++;
    if (this.failedChecks < LASTING_CHECKS && this.readMode() !== NO_ANSWER) this.check();
  }

  private readMode(): number {
    const reply = this.device.attempt(MODE1_TEXT, 1);
    return reply ? reply[0] : NO_ANSWER;
  }

  /** If this fails, the next check that finds the chip well sends whatever is newest then. */
  private sendWithCare(): void {
    for (let tries = 0; tries < TRIES; tries++) {
      if (this.device.attempt(this.message) && (this.readMode() & MODE_BITS) === AUTO_INCREMENT) {
        this.sent = copyBytes(this.message);
        this.cutOffAt = 0;
        this.missed = 0;
        return;
      }
    }
    this.cutOffAt ||= nowSeconds();
  }

  /** With a delay, it follows a check. */
  private sendAfter(ms: number): void {
    stopTimer(this.sendTimer);
    this.sendTimer = setTimeout(() => {
      this.sendTimer = 0;
      if (ms) this.sendWithCare();
      else this.sendLevels();
    }, ms);
  }

  /** Has each servo that a `Mechanism` plays go on from the last pulse that it got. */
  private takeUp(): void {
    const sent = this.sent;
    if (sent.length !== this.message.length) return;
    for (let at = 3; at < sent.length; at += 4) {
      const servo = this.channelServos[this.firstChannel + (at >> 2)];
      const level = sent.charCodeAt(at) + 256 * sent.charCodeAt(at + 1);
      if (level < FULL_OFF) servo?.playedBy?.glideFrom?.(servo.playedTrack!, level);
    }
  }

  private setUp(): void {
    const device = this.device;
    this.isSetUp = false;
    // The chip may still be running an earlier program's pulses, and takes a divider only asleep.
    device.transfer([ALL_LED_OFF_H, FULL_OFF >> 8]);
    device.transfer([MODE1, AUTO_INCREMENT | SLEEP]);
    device.transfer([PRE_SCALE, this.divider - 1]);
    if (!this.holds(PRE_SCALE, 0xff, this.divider - 1)) throw device.failure();
    device.transfer([MODE1, AUTO_INCREMENT, TOTEM_POLE]);
    device.answered = true;
    this.isSetUp = true;
  }

  /** Whether the bits in `mask` of a register are as `expected`. One wrong reading does not count. */
  private holds(register: number, mask: number, expected: number): boolean {
    return (
      (this.device.transfer([register], 1)[0] & mask) === expected ||
      (this.device.transfer([register], 1)[0] & mask) === expected
    );
  }

  private check(): void {
    const wasAway = this.failedChecks >= LASTING_CHECKS;
    let hasRestarted: boolean;
    try {
      hasRestarted = !this.isSetUp || !this.holds(MODE1, MODE_BITS, AUTO_INCREMENT);
      if (hasRestarted) this.setUp();
    } catch (error) {
      this.cutOffAt ||= nowSeconds();
      this.missed >>= 1;
      this.failedChecks++;
      if (this.failedChecks === LASTING_CHECKS) report(this, "error", error as Error);
      return;
    }
    this.failedChecks = 0;
    if (!hasRestarted && !this.cutOffAt) return;
    this.cutOffAt ||= nowSeconds();
    // A glide needs ticks that keep coming. A single call for a pose must reach that pose.
    if (this.missed > 1) this.takeUp();
    this.sendAfter(START_UP_MS);
    if (hasRestarted) {
      report(this, "reset", "PCA9685: it had restarted, and is set up again. Check its supply.");
    } else if (wasAway) report(this, "reset", "PCA9685: it answers again.");
  }
}

class ChannelServo extends HobbyServo {
  constructor(
    board: PCA9685,
    private readonly channel: number,
    range: ServoRange,
  ) {
    super(range);
    this.bank = board;
    this.levelIndex = 2 + 2 * channel;
  }

  close(): void {
    const servos = (this.bank as PCA9685).channelServos;
    this.setHalted(true);
    if (servos[this.channel] === this) servos[this.channel] = undefined;
  }
}

// Registers and timing are those of NXP's PCA9685 data sheet.
import { I2cDevice } from "../../board/i2c-device.ts";
import type { I2cBus } from "../../board/i2c.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { HobbyServo, type ServoRange } from "./hobby-servo.ts";

/** Settings of a {@link PCA9685}. */
export interface PCA9685Options extends SafetyOptions {
  /** The 7-bit I2C address. Default 0x40. */
  address?: number;
  /** The chip's real clock, in Hz, if its pulses measure long or short. Default 25000000. */
  oscillatorHz?: number;
}

const MODE1 = 0x00;
const LED0_ON_L = 0x06;
const ALL_LED_OFF_H = 0xfd;
const PRE_SCALE = 0xfe;
const AUTO_INCREMENT = 0x20;
const SLEEP = 0x10;
/** In MODE2: push-pull outputs, which all change at the end of a write. */
const TOTEM_POLE = 0x04;
/** In a channel's OFF count. */
const FULL_OFF = 0x1000;
const CHANNELS = 16;
const COUNTS_PER_SECOND = 4096 * 50;
/** The oscillator needs 0.5 ms to start. */
const START_UP_MS = 1;

/** Sixteen servo outputs on I2C. All that change in one callback go out in one write. */
export class PCA9685 {
  /** @internal Whether commands are ignored. */
  halted?: boolean;
  /** @internal One bit for each channel that has a servo. */
  taken = 0;
  private readonly device: I2cDevice;
  private readonly countsPerMicrosecond: number;
  /** The ON and the OFF count of each channel, after one spare word: see `flush`. */
  private readonly counts = new Uint16Array(1 + 2 * CHANNELS);
  /** The first and last word of `counts` that the chip does not have yet. */
  private first = 2 * CHANNELS;
  private last = 0;
  private timer: number;
  private readonly halt: Halt;
  private readonly servos: HobbyServo[] = [];

  constructor(bus: I2cBus, options?: PCA9685Options) {
    options = options || {};
    const device = (this.device = new I2cDevice("PCA9685", bus, options.address ?? 0x40));
    const hz = options.oscillatorHz ?? 25e6;
    if (!(hz >= 2e7 && hz <= 3e7))
      throw new Error("PCA9685: oscillatorHz must be 20 to 30 million.");
    const divider = Math.round(hz / COUNTS_PER_SECOND);
    this.countsPerMicrosecond = hz / divider / 1e6;
    // The chip may still be running an earlier program's pulses, and takes a divider only asleep.
    device.transfer([ALL_LED_OFF_H, FULL_OFF >> 8]);
    device.transfer([MODE1, AUTO_INCREMENT | SLEEP]);
    device.transfer([PRE_SCALE, divider - 1]);
    if (device.transfer([PRE_SCALE], 1)[0] !== divider - 1) throw device.failure();
    device.transfer([MODE1, AUTO_INCREMENT, TOTEM_POLE]);
    for (let word = 2; word <= 2 * CHANNELS; word += 2) this.counts[word] = FULL_OFF;
    this.timer = setTimeout(PCA9685.flush, START_UP_MS, this);
    this.halt = (halted) => {
      if (halted) this.servos.forEach((servo) => servo.off());
      this.halted = halted;
      if (this.timer) clearTimeout(this.timer);
      PCA9685.flush(this);
    };
    guard(this.halt, options);
  }

  /** The servo on channel 0 to 15. */
  servo(channel: number, range?: ServoRange): HobbyServo {
    if (!(channel >= 0 && channel < CHANNELS && channel % 1 === 0) || (this.taken >> channel) & 1) {
      throw new Error(`PCA9685: ${channel} is not a free channel. Give 0 to 15, each once.`);
    }
    const servo = new ChannelServo(this, channel, range || {});
    this.taken |= 1 << channel;
    return (this.servos[channel] = servo);
  }

  /** Ends all pulses. Its servos ignore commands from then on. */
  close(): void {
    unguard(this.halt);
    this.halt(true);
  }

  /** @internal */
  setPulse(word: number, microseconds: number): void {
    const count = (microseconds * this.countsPerMicrosecond + 0.5) | 0 || FULL_OFF;
    if (count === this.counts[word]) return;
    this.counts[word] = count;
    if (word < this.first) this.first = word;
    if (word > this.last) this.last = word;
    if (!this.timer) this.timer = setTimeout(PCA9685.flush, 0, this);
  }

  private static flush(board: PCA9685): void {
    const first = board.first;
    board.timer = 0;
    if (!board.last) return;
    // The byte before the first ON count stands in for the register number in a copy.
    const bytes = new Uint8Array(2 * (board.last - first) + 5);
    bytes.set(new Uint8Array(board.counts.buffer, 2 * first - 3, bytes.length));
    bytes[0] = LED0_ON_L + 2 * first - 4;
    board.device.transfer(bytes);
    board.first = 2 * CHANNELS;
    board.last = 0;
  }
}

class ChannelServo extends HobbyServo {
  /** Where its OFF count is among the board's; 0 once closed. */
  private word: number;

  constructor(
    private readonly board: PCA9685,
    channel: number,
    range: ServoRange,
  ) {
    super(range);
    this.word = 2 + 2 * channel;
  }

  close(): void {
    this.off();
    if (this.word) this.board.taken &= ~(1 << (this.word / 2 - 1));
    this.word = 0;
  }

  /** @internal */
  protected send(microseconds: number): void {
    if (this.word && !this.board.halted)
      this.board.setPulse(this.word, (this.width = microseconds));
  }
}

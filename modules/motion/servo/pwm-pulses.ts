import type { PwmPin } from "../../board/pins.ts";
import { PwmOutput } from "../../board/pwm.ts";
import { now } from "../../board/time.ts";
import { stopTimer } from "../../support/timers.ts";
import type { PulseBank } from "./pulse-bank.ts";

const FRAME_MS = 20;
/** The part of a frame that is clear of its own pulse and, by a margin, of the next one. */
const GAP_FROM_MS = 5;
const GAP_TO_MS = 17;
/** A write that has to wait aims at this time in a frame. It leaves room for a late timer. */
const WRITE_AT_MS = 7;
/** The original ESP32 can lose a write that comes within a frame of the last. */
const SHORTEST_WAIT_MS = __BOARD__ === "ESP32" ? FRAME_MS + GAP_FROM_MS : GAP_FROM_MS;
const MICROSECONDS_PER_PERCENT = 200;

/**
 * One servo's pulses, from the firmware's PWM. That begins a new frame at each write, which
 * stretches a pulse that is under way. So each write waits for the gap between two pulses.
 */
export class PwmPulses implements PulseBank {
  /** @internal */
  readonly levels = new Uint16Array(1);
  /** @internal */
  readonly levelsPerMicrosecond = 1;
  /** @internal */
  readonly offLevel = 0;
  private readonly output: PwmOutput;
  private sent = 0;
  private timer = 0;
  /** When the last write began a frame, in ms. */
  private framesFrom = 0;

  /** Software PWM takes a new width with its next pulse, so it need not wait. */
  constructor(
    pin: PwmPin,
    private readonly soft?: boolean,
  ) {
    this.output = new PwmOutput(pin, { frequencyHz: 1000 / FRAME_MS, soft }, "Servo");
  }

  /** @internal */
  sendLevels(): void {
    const pulse = this.levels[0];
    if (pulse === this.sent || (this.timer && pulse)) return;
    if (pulse && this.sent && !this.soft) {
      const since = now() - this.framesFrom;
      const phase = since % FRAME_MS;
      if (since < SHORTEST_WAIT_MS || phase < GAP_FROM_MS || phase >= GAP_TO_MS) {
        const waitMs = (FRAME_MS + WRITE_AT_MS - phase) % FRAME_MS;
        const tooSoon = since + waitMs < SHORTEST_WAIT_MS;
        this.timer = setTimeout(() => this.sendLate(), tooSoon ? waitMs + FRAME_MS : waitMs);
        return;
      }
    }
    this.timer = stopTimer(this.timer);
    this.sent = pulse;
    if (this.output.duty(pulse / MICROSECONDS_PER_PERCENT)) this.framesFrom = now();
  }

  /** @internal */
  setLevel(index: number, level: number): void {
    this.levels[index] = level;
    this.sendLevels();
  }

  /** @internal Frees the pin. */
  release(): void {
    this.output.close();
  }

  private sendLate(): void {
    this.timer = 0;
    this.sendLevels();
  }
}

import type { PwmPin } from "../../board/pins.ts";
import { PwmOutput } from "../../board/pwm.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { now } from "../../board/time.ts";
import { HobbyServo, type ServoRange } from "./hobby-servo.ts";

/** Settings of a {@link Servo}. */
export interface ServoOptions extends ServoRange, SafetyOptions {
  /** Uses software PWM, for more servos than the chip has channels. The pulses jitter a little. */
  soft?: boolean;
}

const FRAME_MS = 20;
/** The part of a frame that is clear of its own pulse and, by a margin, of the next one. */
const GAP_FROM_MS = 5;
const GAP_TO_MS = 17;
/** A write that has to wait aims at this time in the frame. No two are closer together. */
const WRITE_AT_MS = 10;
const MICROSECONDS_PER_PERCENT = 200;

/** A hobby servo on a pin, which gives pulses in steps of 19.5 µs. */
export class Servo extends HobbyServo {
  /** The usual pulse for a quarter turn counterclockwise, in µs. */
  static readonly ccw90 = 1000;
  /** The usual pulse for the middle, in µs. */
  static readonly zero = 1500;
  /** The usual pulse for a quarter turn clockwise, in µs. */
  static readonly cw90 = 2000;
  private readonly output: PwmOutput;
  private readonly halt: Halt;
  private halted?: boolean;
  private frameTimer?: number;
  /** When the last write began a frame, in ms. Undefined while there are no pulses. */
  private framesFrom?: number;

  constructor(pin: PwmPin, options?: ServoOptions) {
    super(options || {});
    this.output = new PwmOutput(pin, { frequency: 50, soft: options && options.soft }, "Servo");
    this.halt = (halted) => {
      if (halted) this.off();
      this.halted = halted;
    };
    guard(this.halt, options);
  }

  /** Ends the pulses and frees the pin. */
  close(): void {
    unguard(this.halt);
    this.halt(true);
    this.output.close();
  }

  /** @internal */
  protected send(microseconds: number): void {
    if (this.halted || microseconds === this.width) return;
    this.width = microseconds;
    if (!microseconds || this.framesFrom === undefined) return Servo.flush(this);
    if (this.frameTimer) return;
    // An ESP32 begins a new frame at each write, which stretches a pulse that is under way. Writes
    // 20 ms apart would hit every time, so they go into the gap between two pulses.
    const since = now() - this.framesFrom;
    const phase = since % FRAME_MS;
    if (since >= WRITE_AT_MS && phase >= GAP_FROM_MS && phase < GAP_TO_MS) Servo.flush(this);
    else {
      const delay = (FRAME_MS + WRITE_AT_MS - phase) % FRAME_MS;
      this.frameTimer = setTimeout(Servo.flushLate, delay, this);
    }
  }

  private static flushLate(servo: Servo): void {
    servo.frameTimer = 0;
    Servo.flush(servo);
  }

  private static flush(servo: Servo): void {
    if (servo.frameTimer) clearTimeout(servo.frameTimer);
    servo.frameTimer = 0;
    if (servo.output.duty(servo.width / MICROSECONDS_PER_PERCENT)) {
      servo.framesFrom = servo.width ? now() : undefined;
    }
  }
}

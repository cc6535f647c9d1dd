import { now } from "../../board/time.ts";
import { checkNumber } from "../../helpers/numbers.ts";
import type { Joint } from "../joint.ts";

/** How a servo's pulse sets its angle. To reverse a servo, swap the two angles. */
export interface ServoRange {
  /** The pulse at `minAngle`, in µs. Default 1000. */
  minPulse?: number;
  /** The pulse at `maxAngle`, in µs. Default 2000. */
  maxPulse?: number;
  /** In degrees. Default -90. */
  minAngle?: number;
  /** In degrees. Default 90. */
  maxAngle?: number;
  /** Its speed under load, in deg/s. With this a `Mechanism` can tell when it falls behind. */
  maxSpeed?: number;
}

/** A hobby servo, on a pin or a PCA9685. It gets no pulses until it is first told where to go. */
export abstract class HobbyServo implements Joint {
  /** A servo regulates itself. */
  readonly ignoresSpeed = true;
  /** @internal The pulse last asked for, or 0. */
  protected width = 0;
  private readonly low: number;
  private readonly high: number;
  /** The pulse at 0 degrees, and what each degree adds. */
  private readonly mid: number;
  private readonly step: number;
  private readonly topSpeed?: number;
  /** Where the horn should have got to at `topSpeed`, and when. */
  private horn?: number;
  private hornTime?: number;

  constructor(range: ServoRange) {
    const low = (this.low = range.minPulse ?? 1000);
    const high = (this.high = range.maxPulse ?? 2000);
    const minAngle = range.minAngle ?? -90;
    this.step = (high - low) / ((range.maxAngle ?? 90) - minAngle);
    this.mid = low - minAngle * this.step;
    const speed = range.maxSpeed;
    if (!(low > 0 && high > low && high < 20000 && isFinite(this.mid) && (speed ?? 1) > 0)) {
      throw new Error(
        "Servo: needs 0 < minPulse < maxPulse < 20000, two different angles and maxSpeed above 0.",
      );
    }
    if (speed) this.topSpeed = speed;
  }

  /** Turns to an angle in degrees, limited to the servo's range. */
  angle(degrees: number): void {
    checkNumber("Servo: the angle", degrees);
    this.follow(degrees);
  }

  /** Sets the pulse width in µs, limited to the servo's range. */
  pwm(microseconds: number): void {
    checkNumber("Servo: the pulse", microseconds);
    this.send(microseconds < this.low ? this.low : Math.min(microseconds, this.high));
  }

  /** The pulse last asked for, in µs, or 0 while off. The output rounds it to its own steps. */
  pulseWidth(): number {
    return this.width;
  }

  /** Turns to `angle`, for a `Mechanism`. With `maxSpeed`, returns how far behind it must be. */
  follow(angle: number): number | void {
    let pulse = this.mid + angle * this.step;
    if (!(pulse >= this.low && pulse <= this.high)) {
      checkNumber("Servo: the angle", angle * 1);
      pulse = pulse < this.low ? this.low : this.high;
    }
    this.send(pulse);
    if (this.topSpeed) return this.estimateLag((pulse - this.mid) / this.step);
  }

  /** Leaves the servo holding its last angle, so that a walker stays standing. See `off()`. */
  stop(): void {}

  /** Ends the pulses, which lets most servos go limp. */
  off(): void {
    this.send(0);
  }

  /** Ends the pulses and frees the pin or channel. */
  abstract close(): void;

  /** @internal Sets `width` and the output, unless the servo is halted or closed. */
  protected abstract send(microseconds: number): void;

  private estimateLag(angle: number): number {
    const time = now();
    const gap = angle - (this.horn ?? angle);
    const reach = (this.topSpeed! * (time - (this.hornTime ?? time))) / 1000;
    const lag = gap > reach ? gap - reach : gap < -reach ? gap + reach : 0;
    this.horn = angle - lag;
    this.hornTime = time;
    return lag < 0 ? -lag : lag;
  }
}

/**
 * Fits one start from rest. A motor obeys `lag * speed + angle = finalSpeed * time`. Integrated
 * once more, that is `area = finalSpeed * ramp - lag * angle`, where `ramp` is half the square of
 * the time. That needs no noisy speeds.
 */
export class StepResponse {
  private time = 0;
  private angle = 0;
  private area = 0;
  /** Sums of products, for least squares. */
  private rampRamp = 0;
  private rampAngle = 0;
  private angleAngle = 0;
  private rampArea = 0;
  private angleArea = 0;

  /** @internal Takes the angle in degrees at a time in seconds. */
  sample(time: number, angle: number): void {
    const ramp = (time * time) / 2;
    this.area += ((time - this.time) * (angle + this.angle)) / 2;
    this.time = time;
    this.angle = angle;
    this.rampRamp += ramp * ramp;
    this.rampAngle += ramp * angle;
    this.angleAngle += angle * angle;
    this.rampArea += ramp * this.area;
    this.angleArea += angle * this.area;
  }

  /** @internal In deg/s. */
  finalSpeed(): number {
    return (this.rampArea * this.angleAngle - this.angleArea * this.rampAngle) / this.determinant();
  }

  /** @internal The time constant. */
  lagSeconds(): number {
    return (this.rampArea * this.rampAngle - this.angleArea * this.rampRamp) / this.determinant();
  }

  private determinant(): number {
    return this.rampRamp * this.angleAngle - this.rampAngle * this.rampAngle;
  }
}

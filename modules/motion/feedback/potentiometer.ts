import { checkFinite, checkPositive } from "../../support/checks.ts";
import { robotError } from "../../support/errors.ts";
import type { Feedback } from "../hardware.ts";

/** Something that measures a voltage at once, such as an `AnalogInput`. */
export interface AnalogSource {
  /** The newest level, in any unit. Throws if it cannot tell. */
  read(): number;
}

/** Two points of a {@link Potentiometer}'s range. To reverse it, swap the two angles. */
export interface PotentiometerOptions {
  /** The angle at `minReading`, in degrees. Default -135. */
  minAngle?: number;
  /** The angle at `maxReading`, in degrees. Default 135. */
  maxAngle?: number;
  /** In the source's unit. Default 0. */
  minReading?: number;
  /** In the source's unit. Default 1. */
  maxReading?: number;
  /** How far noise moves a reading either way, in degrees. Default: as measured at the start. */
  resolution?: number;
}

const NOISE_SAMPLES = 32;

/** A potentiometer on a joint that does not go round. */
export class Potentiometer implements Feedback {
  /** Its zero is a fixed place on the shaft. */
  readonly absolute = true;
  /** It cannot go round. */
  readonly bounded = true;
  /** A smaller change than this may be noise, in degrees. */
  readonly resolution: number;
  private readonly step: number;
  private readonly atZero: number;

  constructor(
    private readonly source: AnalogSource,
    options: PotentiometerOptions = {},
  ) {
    const minAngle = options.minAngle ?? -135;
    const minReading = options.minReading ?? 0;
    this.step = ((options.maxAngle ?? 135) - minAngle) / ((options.maxReading ?? 1) - minReading);
    this.atZero = minAngle - minReading * this.step;
    if (!(source && !!source.read && this.step && isFinite(this.atZero))) {
      throw robotError(
        "argument",
        "Potentiometer: needs a source such as an AnalogInput, and two different angles and readings.",
      );
    }
    this.resolution = checkPositive(
      "Potentiometer: resolution",
      options.resolution ?? this.noise(),
    );
  }

  /** In degrees. */
  angle(): number {
    return checkFinite("Potentiometer: the reading", this.source.read()) * this.step + this.atZero;
  }

  /** A `Motor` that took noise for movement would never notice that it is blocked. */
  private noise(): number {
    let low = Infinity;
    let high = -Infinity;
    for (let sample = 0; sample < NOISE_SAMPLES; sample++) {
      const angle = this.angle();
      if (angle < low) low = angle;
      if (angle > high) high = angle;
    }
    return Math.max(1, (high - low) / 2);
  }
}

import { EdgeCounter } from "../../board/edges.ts";
import type { Listen } from "../../board/events.ts";
import type { EdgePin, InputPin } from "../../board/pins.ts";
import { positive } from "../checks.ts";
import type { Feedback } from "../hardware.ts";
import { report } from "../report.ts";

/** Settings of a {@link QuadratureEncoder}. */
export interface QuadratureEncoderOptions {
  /** Rising and falling edges on one channel in a turn of the output shaft. Default 360. */
  edgesPerTurn?: number;
  /** Edges per second, of all encoders together, above which to report. Default 1000. */
  maxEdgeRate?: number;
}

/** The events of a {@link QuadratureEncoder}, with their arguments. */
export interface QuadratureEncoderEvents {
  /**
   * Edges come too fast; the rate is Infinity if some have been lost. Without a listener, each of
   * the two messages is printed once.
   */
  overrun: [message: string, edgesPerSecond: number];
}

const PART = "QuadratureEncoder";

/** An incremental encoder on two pins. It starts at 0, and counts up while A leads B. */
export class QuadratureEncoder implements Feedback {
  /** Adds a listener. */
  declare readonly on: Listen<QuadratureEncoderEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<QuadratureEncoderEvents>;
  /** Degrees for each edge. */
  readonly resolution: number;
  private readonly edges: EdgeCounter;
  private limit: number;

  constructor(pinA: EdgePin, pinB: InputPin, options?: QuadratureEncoderOptions) {
    options = options || {};
    this.resolution = 360 / positive(PART + ": edgesPerTurn", options.edgesPerTurn ?? 360);
    this.limit = positive(PART + ": maxEdgeRate", options.maxEdgeRate ?? 1000);
    this.edges = new EdgeCounter(
      PART,
      pinA,
      pinB,
      (rate) => {
        if (rate > this.limit) this.reportOverrun(rate);
      },
      false,
    );
  }

  /** In degrees from the start, counting whole turns. */
  angle(): number {
    return this.edges.read() * this.resolution;
  }

  /** Stops counting and frees the pins. */
  close(): void {
    this.edges.release();
  }

  private reportOverrun(rate: number): void {
    const cause =
      rate < Infinity
        ? Math.round(rate) + " edges a second may be more than the firmware can count"
        : "edges came faster than the firmware could count, so the angle may be wrong";
    const message = `${PART}: ${cause}. Go slower, or use a coarser encoder or an AS5600.`;
    // A printed warning of speed still leaves room for the worse news of loss.
    if (!report(this, "overrun", message, rate)) this.limit = rate < Infinity ? 1e9 : rate;
  }
}

import type { RegulatedMotor } from "../joint.ts";
import { RETRY_MS, RETRY_PERIOD_MS } from "../motor/stall.ts";

/** The duty of a try, in percent. Every fourth is firmer, for a heavy robot or a carpet. */
const GENTLE_DUTY = 24;
const FIRM_DUTY = 45;
const TRIES_PER_FIRM = 4;

/** A wheel that has been blocked. It rests, and tries again gently now and then until it is free. */
export class EasedWheel {
  /** Where it was at the first try. Until then it may spring back from what it has hit. */
  private blockedAt?: number;
  private ms = 0;
  private wasTrying = true;

  constructor(
    private readonly motor: RegulatedMotor,
    /** A smaller move may be noise, in degrees. */
    private readonly freeDegrees: number,
  ) {}

  /** @internal One step for a wheel that should turn at `speed`. Returns whether it is free. */
  retry(speed: number, seconds: number): boolean {
    this.ms += 1000 * seconds;
    const isTrying = this.ms % RETRY_PERIOD_MS > RETRY_PERIOD_MS - RETRY_MS;
    const angle = this.motor.angle();
    if (isTrying) this.blockedAt = this.blockedAt ?? angle;
    const isFree = !speed || Math.abs(angle - this.blockedAt!) > this.freeDegrees;
    if (isTrying && !isFree) {
      const isFirm = Math.ceil(this.ms / RETRY_PERIOD_MS) % TRIES_PER_FIRM === 0;
      const duty = isFirm ? FIRM_DUTY : GENTLE_DUTY;
      // With a gain of 1, each degree to the target is one percent of duty.
      this.motor.follow(speed > 0 ? angle + duty : angle - duty, 0, 1);
    } else if (this.wasTrying) this.motor.stop();
    this.wasTrying = isTrying;
    return isFree;
  }
}

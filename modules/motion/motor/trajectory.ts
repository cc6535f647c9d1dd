/** A trapezoid of speed: change to a peak, cruise, slow to rest. In degrees and seconds. */
export class Trajectory {
  /** @internal Seconds along the trajectory. */
  elapsed = 0;
  /** @internal When it comes to rest. */
  restsAt = 0;
  private peak = 0;
  /** When the cruise begins and ends, and where. */
  private cruiseFrom = 0;
  private cruiseTo = 0;
  private cruiseAt = 0;
  private end: number;
  /** The acceleration before the cruise and the deceleration after it, signed. */
  private ramp = 0;
  private brake = 0;
  /** What `planTo` was last given. */
  private askedSpeed = 0;
  private askedRamp = 0;
  private askedBrake = 0;

  /** It stands still until it gets a plan. */
  constructor(
    /** @internal Where the motor should be. */
    public wantedAngle: number,
    /** @internal How fast it should go. */
    public wantedSpeed: number,
  ) {
    this.end = wantedAngle;
  }

  /** @internal Plans to stop at `target`. The other three are above 0. */
  planTo(target: number, speed: number, acceleration: number, deceleration: number): void {
    this.askedSpeed = speed;
    this.askedRamp = acceleration;
    this.askedBrake = deceleration;
    const gap = target - this.wantedAngle;
    // If it is too late to stop at the target, the move goes past it and comes back.
    const stoppingGap = (this.wantedSpeed * Math.abs(this.wantedSpeed)) / (2 * deceleration);
    const way = gap >= stoppingGap ? 1 : -1;
    const distance = gap * way;
    const start = this.wantedSpeed * way;
    const braking = (start * start - speed * speed) / acceleration + (speed * speed) / deceleration;
    if (distance < 0 || (start > speed && braking > 2 * distance)) acceleration = deceleration;
    const squared =
      (deceleration * (2 * acceleration * distance + start * start)) /
      (acceleration + deceleration);
    const peak = Math.min(speed, squared > 0 ? Math.sqrt(squared) : 0) * way;
    const stopping = this.shape(peak, acceleration, deceleration);
    const cruise = peak && (target - this.cruiseAt) / peak - stopping / 2;
    this.cruiseTo = this.cruiseFrom + Math.max(cruise, 0);
    this.restsAt = this.cruiseTo + stopping;
    this.end = target;
  }

  /** @internal Plans the way to the same target again, from `angle`. */
  planAgainFrom(angle: number): void {
    this.wantedAngle = angle;
    this.planTo(this.end, this.askedSpeed, this.askedRamp, this.askedBrake);
  }

  /** @internal Plans to run at `speed` and be at rest after `seconds`, which may be Infinity. */
  planFor(seconds: number, speed: number, acceleration: number, deceleration: number): void {
    const way = speed < 0 ? -1 : 1;
    const reachable =
      (seconds + (this.wantedSpeed * way) / acceleration) / (1 / acceleration + 1 / deceleration);
    const peak = Math.max(0, Math.min(speed * way, reachable)) * way;
    const slowing = (peak - this.wantedSpeed) * this.wantedSpeed < 0;
    const stopping = this.shape(peak, slowing ? deceleration : acceleration, deceleration);
    this.cruiseTo = Math.max(this.cruiseFrom, seconds - stopping);
    this.restsAt = this.cruiseTo + stopping;
    this.end = this.cruiseAt + peak * (this.cruiseTo - this.cruiseFrom + stopping / 2);
  }

  /** @internal Moves the rest of the trajectory by `degrees`. */
  shiftBy(degrees: number): void {
    this.wantedAngle += degrees;
    this.cruiseAt += degrees;
    this.end += degrees;
  }

  /** @internal Lets `seconds` pass. */
  advance(seconds: number): void {
    this.elapsed += seconds;
    if (this.elapsed < this.cruiseTo) {
      const since = this.elapsed - this.cruiseFrom;
      this.wantedSpeed = since < 0 ? this.peak + this.ramp * since : this.peak;
      this.wantedAngle = this.cruiseAt + ((this.wantedSpeed + this.peak) * since) / 2;
    } else {
      const left = Math.max(this.restsAt - this.elapsed, 0);
      this.wantedSpeed = this.brake * left;
      this.wantedAngle = this.end - (this.wantedSpeed * left) / 2;
    }
  }

  /** @internal In deg/s². */
  presentRamp(): number {
    if (this.elapsed < this.cruiseFrom) return this.ramp;
    return this.elapsed >= this.cruiseTo && this.elapsed < this.restsAt ? -this.brake : 0;
  }

  /** @internal For how many seconds that holds. */
  rampLasts(): number {
    if (this.elapsed < this.cruiseFrom) return this.cruiseFrom - this.elapsed;
    if (this.elapsed < this.cruiseTo) return this.cruiseTo - this.elapsed;
    return this.elapsed < this.restsAt ? this.restsAt - this.elapsed : Infinity;
  }

  /** Sets both ramps, and returns how long the second takes. */
  private shape(peak: number, acceleration: number, deceleration: number): number {
    this.elapsed = 0;
    this.peak = peak;
    this.ramp = peak > this.wantedSpeed ? acceleration : -acceleration;
    this.brake = peak > 0 ? deceleration : -deceleration;
    this.cruiseFrom = (peak - this.wantedSpeed) / this.ramp;
    this.cruiseAt = this.wantedAngle + ((this.wantedSpeed + peak) * this.cruiseFrom) / 2;
    return peak / this.brake;
  }
}

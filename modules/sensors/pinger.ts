import type { Emit } from "../board/events.ts";
import type { InputPin, OutputPin } from "../board/pins.ts";
import { EchoPins } from "../board/pulse.ts";
import { now } from "../board/time.ts";
import type { SensorEvents } from "../support/sensor-errors.ts";
import { stopTimer } from "../support/timers.ts";
import { RequestQueue, type Request } from "../support/request-queue.ts";

/** So that the last ping's echoes have died away. */
const GAP_MS = 60;
/** The gap when the last ping was a little late. Sound has gone 13 m by then. */
const SHORTEST_GAP_MS = 40;
/** Without an echo the pulse lasts 38 ms, and on some copies about 200. */
const LONGEST_PULSE_MS = 250;
/** The echo from 2 cm takes 0.12 ms. Anything shorter is a glitch. */
const SHORTEST_PULSE_MS = 0.1;
const RANGE_MM = 4000;
const TRIES = 2;

/** Triggers an HC-SR04 and times its echo pulse. */
export class Pinger extends RequestQueue<Request> {
  private readonly pins: EchoPins;
  private pingedAt = -Infinity;
  private listening = false;
  private tries = 0;
  /** In the firmware's seconds, from the interrupt; 0 while the line is low. */
  private roseAt = 0;
  private pulseMs = 0;

  constructor(
    owner: { emit: Emit<SensorEvents> },
    trigger: OutputPin,
    echo: InputPin,
    public mmPerMs: number,
  ) {
    super("UltrasonicSensor", owner);
    this.pins = new EchoPins("UltrasonicSensor", trigger, echo, (edge) => {
      if (!this.listening) return;
      if (edge.state) this.roseAt = edge.time;
      else if (this.roseAt) {
        this.pulseMs = (edge.time - this.roseAt) * 1000;
        this.roseAt = 0;
        if (this.pulseMs < SHORTEST_PULSE_MS) return;
        this.listening = false;
        if (!this.active) this.polled?.resolve!(this.distance());
        else if (this.isOnlyPolling()) this.startBeat();
        else this.stepAfter(0);
      }
    });
  }

  override close(): void {
    if (!this.closed) this.pins.release();
    super.close();
  }

  protected step(_request: Request, first: boolean): void {
    const sinceMs = now() - this.pingedAt;
    if (first) {
      this.tries = 0;
      this.pulseMs = 0;
    }
    if (this.pulseMs >= SHORTEST_PULSE_MS) return this.succeed(this.distance());
    if (this.roseAt && sinceMs < LONGEST_PULSE_MS) return this.stepAfter(GAP_MS);
    const stuck = this.roseAt;
    this.roseAt = 0;
    this.listening = false;
    if (this.tries === TRIES) {
      if (stuck) throw this.fault("timeout", "ECHO stays high. Check its wire and the power.");
      if (this.pulseMs) throw this.fault("corrupt", "ECHO gives only glitches. Check its wire.");
      throw this.silence("its ECHO pin", "Check TRIG, ECHO and 5 V.");
    }
    if (sinceMs >= 0 && sinceMs < GAP_MS - 1) return this.stepAfter(GAP_MS - sinceMs);
    this.tries++;
    this.ping();
    this.stepAfter(GAP_MS);
  }

  private ping(): void {
    this.listening = true;
    this.pingedAt = now();
    this.pins.ping();
  }

  private distance(): number | undefined {
    const distance = Math.round((this.pulseMs * this.mmPerMs) / 2);
    return distance > RANGE_MM ? undefined : distance;
  }

  /**
   * Polls from one interval, at a third of the cost of steps, for as long as each echo comes in
   * time. Any other request ends that.
   */
  private startBeat(): void {
    this.succeed(this.distance());
    stopTimer(this.timer);
    this.timer = setInterval(
      () => {
        // An overdue interval fires in a burst.
        if (now() - this.pingedAt < SHORTEST_GAP_MS) return;
        if (this.listening) this.stepAfter(0);
        else this.ping();
      },
      Math.max(this.pollMs, GAP_MS),
    );
  }
}

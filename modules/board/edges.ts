import { robotError } from "../support/errors.ts";
import {
  FALSE_EDGES_PROBLEM,
  FIRST_UNWATCHABLE,
  hasFalseEdges,
  LAST_UNWATCHABLE,
  UNWATCHABLE_PROBLEM,
} from "./edge-limit.ts";
import { checkPin, holdPin, isInverted, pullPin, type EdgePin, type InputPin } from "./pins.ts";
import { HAS_PULSE_COUNTER, startPulseCounter, stopPulseCounter } from "./pulse-counter.ts";

const HAS_UNWATCHABLE = __BOARD__ === "ESP32" || __BOARD__ === "ESP32S3_IDF4";
const CHECK_MS = 250;
/** The backlog is looked at after this many edges, which must be a power of 2. */
const BACKLOG_EDGES = 16;
/** A backlog that is longer than this, and then twice grows by this much, is a flood. In seconds. */
const FLOOD_SECONDS = 0.08;
const FLOOD_GROWTH = 0.005;

/** Edges per second of all counters that use interrupts. */
let totalRate = 0;

/**
 * Counts both edges of one pin, up or down by the level that a second pin has at that moment. It
 * uses the chip's pulse counter where there is one, and otherwise an interrupt for each edge.
 */
export class EdgeCounter {
  /** @internal The count, which rises while `pinA` leads `pinB`. Only its low `COUNT_BITS` hold. */
  read!: () => number;
  /** @internal Whether the pulse counter counts, so that no edge can be lost. */
  readonly inHardware: boolean;
  private readonly gpioA: number;
  private readonly gpioB: number;
  private stop?: () => void;

  /**
   * @param onRate Called only while interrupts count: four times a second with the edges per second
   * of all such counters together, and with Infinity each time that edges are lost, or soon will be.
   * @param hardware With false, the pulse counter is left alone.
   */
  constructor(
    part: string,
    pinA: EdgePin,
    pinB: InputPin,
    onRate: (edgesPerSecond: number) => void,
    hardware?: boolean,
  ) {
    const gpioA = checkPin(part, pinA, "input");
    const gpioB = checkPin(part, pinB, "input");
    if (gpioA === gpioB) throw robotError("argument", part + ": needs two different pins.");
    if (HAS_UNWATCHABLE && gpioA >= FIRST_UNWATCHABLE && gpioA <= LAST_UNWATCHABLE) {
      throw robotError("unsupported", part + ": " + UNWATCHABLE_PROBLEM);
    }
    this.gpioA = gpioA;
    this.gpioB = gpioB;
    // Many encoders only pull down. D34 to D39 of the ESP32 need a resistor of their own.
    pullPin(gpioA, true);
    pullPin(gpioB, true);
    let register = 0;
    if (HAS_PULSE_COUNTER && hardware !== false) {
      register = startPulseCounter(gpioA, gpioB);
      if (!register) {
        console.log(part + ": no working pulse counter is left, so fast edges may be lost.");
      }
    }
    this.inHardware = register > 0;
    if (HAS_PULSE_COUNTER && register) {
      this.read = (peek32 as (address: number) => number).bind(undefined, register);
      this.stop = stopPulseCounter.bind(undefined, register);
    } else if (__BOARD__ === "ESP32" && hasFalseEdges(gpioA)) {
      throw robotError("unsupported", part + ": " + FALSE_EDGES_PROBLEM);
    } else this.watch(onRate);
    holdPin(gpioA, part);
    holdPin(gpioB, part);
  }

  /** @internal Stops counting and frees the pins. */
  release(): void {
    if (!this.stop) return;
    this.stop();
    this.stop = undefined;
    holdPin(this.gpioA);
    holdPin(this.gpioB);
  }

  /** Counts by interrupt. Its inner functions take no memory unless this runs. */
  private watch(onRate: (edgesPerSecond: number) => void): void {
    let count = 0;
    let checkedCount = 0;
    let checkedTime = getTime();
    let rate = 0;
    // The firmware reports a full queue once, until its flags have been read.
    let flagged = true;
    // A flood that an edge has told of is not told again. Its flag comes after the next check.
    let quietChecks = 0;
    const onFlags = (flags: string[]): void => {
      if (flags.indexOf("FIFO_FULL") < 0) return;
      flagged = true;
      if (!quietChecks) onRate(Infinity);
    };
    let lookedAt = 0;
    let backlog = 0;
    let growths = 0;
    // A flood keeps timers and that flag waiting for a second or more, so only an edge can tell in time.
    const lookAtBacklog = (edgeTime: number): void => {
      const seconds = getTime() - edgeTime;
      // Otherwise a long callback may have come between the two looks.
      const hasQueued = backlog > FLOOD_SECONDS && edgeTime - lookedAt < FLOOD_SECONDS;
      growths = hasQueued && seconds > backlog + FLOOD_GROWTH ? growths + 1 : 0;
      lookedAt = edgeTime;
      backlog = seconds;
      if (growths !== 2) return;
      quietChecks = 2;
      onRate(Infinity);
    };
    // The interrupt has sampled both levels, so the direction is right however late this runs.
    const onEdge = (edge: { state: boolean; data?: boolean; time: number }): void => {
      count += edge.state === edge.data ? -1 : 1;
      if (!(count & (BACKLOG_EDGES - 1))) lookAtBacklog(edge.time);
    };
    const watch = setWatch(onEdge, this.gpioA, {
      repeat: true,
      edge: "both",
      debounce: 0,
      data: this.gpioB,
    });
    E.on("errorFlag", onFlags);
    const timer = setInterval(() => {
      const seconds = getTime() - checkedTime;
      // Overdue timers fire back to back, and a few edges in no time are not a rate.
      if (seconds < CHECK_MS / 2000) return;
      checkedTime += seconds;
      if (flagged) E.getErrorFlags();
      flagged = false;
      if (quietChecks) quietChecks--;
      totalRate -= rate;
      rate = (Math.abs(count - checkedCount) / seconds) | 0;
      totalRate += rate;
      checkedCount = count;
      onRate(totalRate);
    }, CHECK_MS);
    // One inverted level turns the direction round.
    const isReversed = isInverted(this.gpioA) || isInverted(this.gpioB);
    this.read = isReversed ? () => 0 - count : () => count;
    this.stop = () => {
      clearWatch(watch);
      clearInterval(timer);
      E.removeListener("errorFlag", onFlags);
      totalRate -= rate;
    };
  }
}

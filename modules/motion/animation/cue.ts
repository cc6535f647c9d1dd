// How a change of clip travels on a shared timeline: docs/internals/wire-formats.md, "Clips".
import type { Timeline } from "../../helpers/timeline.ts";
import { robotError } from "../../support/errors.ts";

/** The `values` that a shared timeline needs to carry the clips of an {@link Animator}. */
export const CLIP_VALUES = ["clip1", "clipAt1"] as const;

/** A change of clip. */
export interface Cue {
  /** @internal The clip's place in the animation, from 1; 0 for none. */
  clipNumber: number;
  /** @internal Whether it ends that clip, and keeps the joints where they are. */
  isHold: boolean;
  /** @internal */
  startTick: number;
  /** @internal */
  fadeTicks: number;
  /** @internal When the fade begins on this hub, if that is not at `startTick`. */
  lateTick?: number;
}

/** The values of a shared timeline, as they are in effect. */
type CueValues = Record<(typeof CLIP_VALUES)[number], number>;

/** A timeline that may be shared. Only a leader has `setValue`. */
export interface CuedTimeline extends Timeline {
  asInputs?(): Partial<CueValues>;
  setValue?(name: keyof CueValues, value: number): void;
  /** @internal */
  readonly wantedRate?: number;
  /** @internal */
  timeIn?(ms: number): number;
}

export const MAX_CLIPS = 63;
export const MAX_FADE_TICKS = 10000;
const FADE_SHIFT = 6;
const FADE_STEP_TICKS = 20;
const START_STEP_TICKS = 50;
/** A change waits up to 150 ms for a packet, and then 200 ms more; and a hub has to tick. */
const NOTICE_SECONDS = 0.4;
const START_STEPS = 65536;
/** Cues wait only while they are announced, or while the time stands still. */
const MAX_CUES = 8;
/** A hub that comes to a cue later than this would jump if it joined the fade where the others are. */
const LATE_TICKS = 100;
/** It takes this long to catch up instead, unless the whole fade is shorter. */
const CATCH_UP_TICKS = 300;

/** `steps` as a signed number of 16 bits. */
function wrapped(steps: number): number {
  return ((steps % START_STEPS) << 16) >> 16;
}

/** One number that differs for any two cues. */
function stampOf(clipValue: number, startValue: number): number {
  return clipValue + START_STEPS * startValue;
}

/** The cue in `values`. Its start is the latest that fits, up to a few seconds from now. */
function readCue(values: CueValues, ticks: number, rate: number): Cue {
  const way = rate < 0 ? -1 : 1;
  const latest = Math.round((ticks + 2 * rate) / START_STEP_TICKS) + 100 * way;
  const age = wrapped(way * (latest - values.clipAt1)) & (START_STEPS - 1);
  const startTick = (latest - way * age) * START_STEP_TICKS;
  const clipNumber = values.clip1 & MAX_CLIPS;
  const rest = values.clip1 >> FADE_SHIFT;
  if (!clipNumber) return { clipNumber: rest, isHold: true, startTick, fadeTicks: 0 };
  return { clipNumber, isHold: false, startTick, fadeTicks: rest * FADE_STEP_TICKS };
}

/** The cues on a shared timeline. The leader too takes its own from there, when they have come round. */
export class CueLine {
  private readonly values: CueValues;
  private heardStamp = 0;
  private readonly heard: Cue[] = [];
  /** The leader's last cue until it has begun, with its stamp and how far ahead its start was. */
  private given?: Cue = undefined;
  private givenStamp = 0;
  private noticeTicks = 0;

  constructor(private readonly timeline: CuedTimeline) {
    const values = timeline.asInputs?.();
    if (values?.clip1 === undefined || values.clipAt1 === undefined) {
      const message = "Animator: shareClips needs a shared timeline with CLIP_VALUES.";
      throw robotError("argument", message);
    }
    this.values = values as CueValues;
  }

  /** @internal Whether there is a cue that `takeDue` has not seen. */
  hasNews(): boolean {
    return stampOf(this.values.clip1, this.values.clipAt1) !== this.heardStamp;
  }

  /** @internal Whether a cue has been given or heard, and has not begun. */
  isPending(): boolean {
    return !!(this.given || this.heard[0]);
  }

  /** @internal Tells all hubs of `cue`, which starts when they will have heard. */
  give(cue: Cue, ticks: number): void {
    const timeline = this.timeline;
    const rate = timeline.wantedRate ?? timeline.rate;
    let ahead = rate * NOTICE_SECONDS;
    if (timeline.paused) ahead = 0;
    // A new rate takes effect before the cue does.
    else if (rate !== timeline.rate) ahead = timeline.timeIn!(1000 * NOTICE_SECONDS) - ticks;
    const steps = (ticks + ahead) / START_STEP_TICKS;
    // While the time stands still, only a start that it has passed can come.
    const isUp = timeline.paused ? rate < 0 : rate > 0;
    const start = isUp ? Math.ceil(steps) : Math.floor(steps);
    const fade = Math.round(cue.fadeTicks / FADE_STEP_TICKS);
    const value = cue.isHold ? cue.clipNumber << FADE_SHIFT : cue.clipNumber | (fade << FADE_SHIFT);
    timeline.setValue!("clip1", value);
    timeline.setValue!("clipAt1", wrapped(start));
    cue.startTick = start * START_STEP_TICKS;
    this.given = cue;
    this.givenStamp = stampOf(value, wrapped(start));
    this.noticeTicks = Math.abs(ahead) + START_STEP_TICKS;
  }

  /** @internal Gives the next cue whose time has come. */
  takeDue(ticks: number): Cue | undefined {
    const rate = this.timeline.rate;
    if (this.hasNews()) {
      this.heardStamp = stampOf(this.values.clip1, this.values.clipAt1);
      if (this.heard[MAX_CUES - 1]) this.heard.shift();
      this.heard.push(readCue(this.values, ticks, rate));
    }
    const cue: Cue | undefined = this.heard[0];
    if (!cue) {
      if (this.given && this.givenStamp === this.heardStamp) this.confirm(ticks, rate);
      return undefined;
    }
    const seconds = (cue.startTick - ticks) / rate;
    // No cue is given more than a second ahead, so the time or its rate has been changed since.
    if (seconds > 0 && seconds < 1) return undefined;
    const late = Math.abs(ticks - cue.startTick);
    if (late > LATE_TICKS) {
      cue.lateTick = ticks;
      cue.fadeTicks = Math.max(cue.fadeTicks - late, Math.min(cue.fadeTicks, CATCH_UP_TICKS));
    }
    return this.heard.shift();
  }

  /** The leader's cue has begun. If the time was set meanwhile, its start was missed. */
  private confirm(ticks: number, rate: number): void {
    const cue = this.given!;
    this.given = undefined;
    const slack = this.noticeTicks + Math.abs(rate) * NOTICE_SECONDS;
    if (!cue.isHold && Math.abs(ticks - cue.startTick) > slack) this.give(cue, ticks);
  }
}

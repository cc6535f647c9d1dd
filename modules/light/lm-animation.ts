import { checkPositive, checkRange, refuse } from "../support/checks.ts";
import { imageWidth, matrix2Image, type Display, type Matrix } from "./images.ts";
import { Pacer, type PacingOptions } from "./pacer.ts";

/** An image or a matrix, alone or after the time that it shows, in ms. */
export type ImageFrame = string | Matrix | readonly [duration: number, image: string | Matrix];

/** Settings of an {@link LMAnimation}. */
export interface LMAnimationOptions extends PacingOptions {
  /** Where the images go: a `NeoPixelMatrix`, or an `RCReceiver` for the app's display. */
  display: Display;
  /** Frames a second, for those with no duration of their own. Default 12. */
  fps?: number;
}

const PART = "LMAnimation";

/** Plays images on a display: a list in a loop, or an iterator until it ends. */
export class LMAnimation {
  /** The span of time of the frame that shows. It is empty before the first. */
  private from = 0;
  private until = 0;
  private image?: string;
  private display?: Display;
  private readonly pacer: Pacer;
  private readonly frameMs: number;
  /** A list's images, and when each ends. */
  private readonly images: string[] = [];
  private readonly ends?: Float64Array;
  private source?: Iterator<ImageFrame, unknown>;

  constructor(
    frames: readonly ImageFrame[] | Iterator<ImageFrame, unknown>,
    options: LMAnimationOptions,
  ) {
    const display = options?.display;
    if (!display?.showImage) refuse(PART + ": display", "a matrix or an RCReceiver", display);
    this.display = display;
    this.frameMs = Math.floor(1000 / checkRange(PART + ": fps", options.fps ?? 12, 0.001, 1000));
    this.pacer = new Pacer(PART, options);
    if (Array.isArray(frames) && frames.length) {
      const ends = new Float64Array(frames.length);
      this.ends = ends;
      frames.forEach((frame, index) => {
        ends[index] = (index && ends[index - 1]) + this.durationOf(frame);
        const image = imageOf(frame);
        const width = imageWidth(PART, image);
        if (display.fit) display.fit(width, (image.length + 1) / (width + 1));
        this.images.push(image);
      });
    } else {
      this.source = frames as Iterator<ImageFrame>;
      if (!this.source?.next) refuse(PART + ": frames", "a list of some, or an iterator", frames);
    }
  }

  /** Shows the frame for a time in ms, by default the present, and says whether a new one was due. */
  updateDisplay(time?: number): boolean {
    time = this.pacer.time(time);
    if ((time >= this.from && time < this.until) || !this.display) return false;
    if (this.ends) this.seek(time, this.ends);
    else if (!this.pull(time)) return false;
    this.refresh();
    return true;
  }

  /** Shows the present frame, and updates from then on by itself. */
  start(): void {
    // Something else may have used the display since.
    if (!this.updateDisplay()) this.refresh();
    this.pacer.start((time) => this.updateDisplay(time));
  }

  /** Ends what `start()` began. The image stays. */
  stop(): void {
    this.pacer.stop();
  }

  /** Sends the last image to the display again: to an app that has just connected, say. */
  refresh(): void {
    if (this.display && this.image) this.display.showImage(this.image);
  }

  /** Stops for good. The display stays open, for other animations. */
  close(): void {
    this.pacer.close();
    this.display = undefined;
  }

  private durationOf(frame: ImageFrame): number {
    return isTimed(frame) ? checkPositive(PART + ": a duration", frame[0]) : this.frameMs;
  }

  /** Goes to the frame of the list that is due, however far away. */
  private seek(time: number, ends: Float64Array): void {
    const last = ends.length - 1;
    const start = Math.floor(time / ends[last]) * ends[last];
    let index = 0;
    while (index < last && start + ends[index] <= time) index++;
    this.from = start + (index && ends[index - 1]);
    this.until = start + ends[index];
    this.image = this.images[index];
  }

  /** Takes the iterator's next frame, if there is one and it is due. */
  private pull(time: number): boolean {
    // An iterator cannot go back, so when time does, a frame lasts as long in that direction.
    const backwards = time < this.from;
    if (backwards && this.from - time < this.until - this.from) return false;
    const result = this.source && this.source.next();
    if (!result || result.done) {
      this.source = undefined;
      this.stop();
      return false;
    }
    const duration = this.durationOf(result.value);
    this.image = imageOf(result.value);
    // After a gap it carries on from now, instead of hurrying through what it missed.
    this.from = backwards || time >= this.until + duration ? time : this.until;
    this.until = this.from + duration;
    return true;
  }
}

function isTimed(frame: ImageFrame): frame is readonly [number, string | Matrix] {
  return Array.isArray(frame) && typeof frame[0] === "number";
}

function imageOf(frame: ImageFrame): string {
  const picture = isTimed(frame) ? frame[1] : frame;
  return Array.isArray(picture) ? matrix2Image(picture) : (picture as string);
}

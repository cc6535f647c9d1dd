import { DigitalOutput } from "../board/digital.ts";
import type { OutputPin } from "../board/pins.ts";
import { guard, unguard, type Halt } from "../board/safety.ts";
import { now } from "../board/time.ts";
import { TonePin } from "../board/tone.ts";
import { onCancel } from "../helpers/cancel.ts";
import { checkRange, refuse } from "../support/checks.ts";
import { robotError, type RobotError } from "../support/errors.ts";
import { stopTimer } from "../support/timers.ts";
import { beatsOf, hertzOf } from "./notation.ts";

/** A frequency from 80 to 20000 Hz, or a note's name from `"E2"` to `"G9"`, such as `"F#5"`. */
export type Pitch = number | string;

/** How a sound ended: it ran for its time, another took over, or it was stopped or cancelled. */
export type SoundOutcome = "done" | "replaced" | "stopped";

/** Settings of a {@link Buzzer}. */
export interface BuzzerOptions {
  /** True for a buzzer that makes its own tone. It takes no PWM, and has one pitch. Default false. */
  active?: boolean;
}

/** Settings of {@link Buzzer.play}. */
export interface TuneOptions {
  /** A beat is a quarter note. From 10 to 600. Default 120. */
  beatsPerMinute?: number;
  /** @deprecated Use `beatsPerMinute`. */
  tempo?: number;
}

/** A beep or tune that somebody may be waiting for. */
interface Sound {
  settle(outcome: SoundOutcome): void;
  fail(error: unknown): void;
}

const PART = "Buzzer";
const USUAL_HZ = 500;
/** A note sounds for this share of its time, so that two of one pitch can be told apart. */
const SOUNDING_SHARE = 0.875;
const MAX_MS = 3600000;
/** A tune that is later than this goes on from there, and does not hurry to catch up. */
const LATE_MS = 30;

/** A buzzer or a small speaker on one pin. Each sound replaces the last. */
export class Buzzer {
  private readonly tone?: TonePin;
  private readonly power?: DigitalOutput;
  private sound?: Sound = undefined;
  private timer = 0;
  private hertz = 0;
  /** What is left of the tune, when its next note is due, and the length of a quarter note. */
  private tune = "";
  private dueAt = 0;
  private beatMs = 0;
  private closed = false;
  private readonly halt: Halt = this.endHorn.bind(this);

  constructor(pin: OutputPin, options: BuzzerOptions = {}) {
    try {
      if (options.active) this.power = new DigitalOutput(pin, PART);
      else this.tone = new TonePin(PART, pin);
    } catch (error) {
      const problem = error as RobotError;
      if (problem.message.indexOf("PWM") >= 0) problem.message += " An active buzzer needs no PWM.";
      throw problem;
    }
    guard(this.halt, {}, true);
  }

  /** Sounds for `ms`. Default: 500 Hz for 100 ms. */
  beep(pitch: Pitch = USUAL_HZ, ms = 100): Promise<SoundOutcome> {
    checkRange(PART + ": the time", ms, 0, MAX_MS);
    this.start(pitch);
    this.timer = setTimeout(() => {
      this.timer = 0;
      this.end("done");
    }, ms);
    return this.begin();
  }

  /**
   * Plays notes such as `"C4 E4/8 R/8 G4/2."`. After `/` comes the length: 4 is a quarter note, the
   * default, and a dot adds half. `R` is a rest. It rejects when it comes to a note that is wrong.
   */
  play(tune: string, options: TuneOptions = {}): Promise<SoundOutcome> {
    const tempo = checkRange(
      PART + ": the tempo",
      options.beatsPerMinute ?? options.tempo ?? 120,
      10,
      600,
    );
    if (typeof tune !== "string") refuse(PART + ": a tune", 'text such as "C4 E4/8"', tune);
    this.takeOver();
    this.tune = tune.split("\n").join(" ");
    this.beatMs = 60000 / tempo;
    this.dueAt = now();
    this.timer = setTimeout(() => this.playNext(), 0);
    return this.begin();
  }

  /** Sounds until `stop`, another sound or whatever stops the motors. Call it as often as you like. */
  start(pitch: Pitch = USUAL_HZ): void {
    const hertz = hertzOf(pitch);
    this.takeOver();
    this.setPitch(hertz);
  }

  /** Ends any sound. */
  stop(): void {
    this.end("stopped");
  }

  /** Ends any sound, and frees the pin. On an ESP32 it keeps its PWM channel until a reboot. */
  close(): void {
    if (this.closed) return;
    this.end("stopped");
    this.closed = true;
    unguard(this.halt);
    this.tone?.close();
    this.power?.close();
  }

  /** A beep or a tune ends by itself, and may be the program's way of telling what is wrong. */
  private endHorn(halted: boolean): void {
    if (halted && !this.sound) this.setPitch(0);
  }

  private takeOver(): void {
    if (this.closed) throw robotError("closed", PART + ": it is closed.");
    this.settle("replaced");
  }

  private begin(): Promise<SoundOutcome> {
    let sound: Sound;
    const promise = new Promise<SoundOutcome>((settle, fail) => {
      sound = { settle, fail };
      this.sound = sound;
    });
    return onCancel(promise, () => this.sound === sound && this.end("stopped"));
  }

  private end(outcome: SoundOutcome): void {
    this.setPitch(0);
    this.settle(outcome);
  }

  private settle(outcome: SoundOutcome): void {
    this.timer = stopTimer(this.timer);
    // Two tasks that replace each other's sounds would starve the timers if this came at once.
    if (this.sound) setTimeout(this.sound.settle, 0, outcome);
    this.sound = undefined;
    this.tune = "";
  }

  private setPitch(hertz: number): void {
    if (hertz === this.hertz) return;
    this.hertz = hertz;
    this.tone?.sound(hertz);
    this.power?.write(hertz > 0);
  }

  /** Each note is read in its turn, as reading them all at once would hold up the motors. */
  private playNext(): void {
    this.timer = 0;
    const tune = this.tune.trim();
    if (!tune) return this.end("done");
    const word = tune.substr(0, (tune + " ").indexOf(" "));
    this.tune = tune.substr(word.length);
    try {
      this.playNote(word);
    } catch (error) {
      this.sound!.fail(error);
      this.end("stopped");
    }
  }

  private playNote(word: string): void {
    const slash = word.indexOf("/");
    const name = slash < 0 ? word : word.substr(0, slash);
    const ms = this.beatMs * beatsOf(slash < 0 ? undefined : word.substr(slash + 1));
    this.setPitch(name === "R" ? 0 : hertzOf(name));
    const time = now();
    if (Math.abs(time - this.dueAt) > LATE_MS) this.dueAt = time;
    this.dueAt += ms;
    const endNote = (): void => {
      this.setPitch(0);
      this.timer = setTimeout(() => this.playNext(), Math.min(this.dueAt - now(), ms));
    };
    this.timer = setTimeout(endNote, this.dueAt - time - ms * (1 - SOUNDING_SHARE));
  }
}

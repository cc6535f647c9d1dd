import { mapInto } from "../board/neopixel.ts";
import type { Canvas } from "./canvas.ts";
import { NO_INPUTS, type Drawer, type InputValues } from "./effect.ts";
import { layOut, measure, type Layer } from "./layout.ts";
import { Pacer, type PacingOptions } from "./pacer.ts";
import type { Pixels } from "./pixel-format.ts";
import { skipWhileSteady, steadyInputs, type Span } from "./steady.ts";
import { Strip, type StripOptions } from "./strip.ts";

/** Settings of an {@link NPAnimation}. */
export interface NPAnimationOptions extends StripOptions, PacingOptions {
  /** The length of the strip. Default 0: the highest position plus one. */
  nLeds?: number;
}

/** Turns each effect into a function of just its inputs, from which all of them can be inferred. */
type Reader<Source> = Source extends (time: number, inputs: infer Inputs, count: number) => unknown
  ? (inputs: Inputs) => void
  : (inputs: object) => void;

/** The named inputs that the effects of these layers read. */
export type InputsOf<Layers extends readonly Layer<never>[]> =
  Reader<Layers[number][1]> extends (inputs: infer Inputs) => void ? Inputs : never;

/** Animates a strip of NeoPixels with layers of effects. Later layers cover earlier ones. */
export class NPAnimation<const Layers extends readonly Layer<never>[] = Layer[]> {
  /** The time for which every steady layer holds. */
  private readonly span: Span = { from: Infinity, until: Infinity };
  private readonly lead?: Canvas;
  private readonly first?: Canvas;
  private firstTimed?: Canvas;
  private readonly pool?: Pixels;
  private readonly picks?: Uint16Array;
  private readonly strip: Strip;
  private readonly pacer: Pacer;

  constructor(layers: Layers, options: NPAnimationOptions = {}) {
    const plain = layers as readonly Layer<never>[] as Layer[];
    this.strip = new Strip("NPAnimation", measure(plain, options.nLeds ?? 0), options);
    const layout = layOut(plain, this.strip);
    this.lead = layout.lead;
    this.first = layout.first;
    this.pool = layout.pool;
    this.picks = layout.picks;
    this.pacer = new Pacer("NPAnimation", options);
    this.strip.hold();
    this.takeShortcuts();
  }

  /** Draws the present frame, and writes it if it differs. Inputs are not remembered. */
  updateLeds(inputs?: InputsOf<Layers>): void;
  /** Draws the frame for a time, in ms, and writes it if it differs. */
  updateLeds(time: number | undefined, inputs?: InputsOf<Layers>): void;
  updateLeds(time?: unknown, inputs?: unknown): void {
    if (isFinite(time as number))
      this.drawAll(time as number, (inputs || NO_INPUTS) as InputValues);
    else this.updateUntimed(time, inputs);
  }

  /** Updates now and from then on by itself. Each frame reads `inputs` anew, so change that object. */
  start(inputs?: InputsOf<Layers>): void {
    const given = (inputs || NO_INPUTS) as InputsOf<Layers>;
    this.pacer.start((time) => this.updateLeds(time, given));
  }

  /** Ends what `start()` began. The LEDs stay as they are. */
  stop(): void {
    this.pacer.stop();
  }

  /** Stops, and turns every LED off until the next update. */
  ledsOff(): void {
    this.stop();
    this.span.from = Infinity;
    if (this.lead) this.lead.shown = undefined;
    for (let canvas = this.first; canvas; canvas = canvas.next) canvas.shown = undefined;
    this.strip.clear();
  }

  /** Writes the last frame again: after the strip lost power, say. */
  refresh(): void {
    this.strip.write();
  }

  /** Sets the brightness in percent, and shows it at once. Too slow to call for every frame. */
  setBrightness(percent: number): void {
    if (this.strip.setBrightness(percent)) this.sendThroughStrip();
  }

  /** Stops, turns every LED off and frees the pin. */
  close(): void {
    this.pacer.close();
    this.strip.close();
    this.sendThroughStrip();
  }

  /** Puts a quicker function in the place of `updateLeds`, if the layers allow one. */
  private takeShortcuts(): void {
    const lead = this.lead;
    if (lead) {
      const writer = !lead.repeatsFrames && this.strip.directWriter();
      if (writer) lead.send = writer;
      else this.sendThroughStrip();
    }
    // A class that extends this one may have an `updateLeds` of its own.
    if (this.updateLeds !== NPAnimation.prototype.updateLeds) return;
    const untimed = this.updateUntimed.bind(this);
    if (this.first) {
      const names = steadyInputs(this.first);
      if (!names) return;
      const drawLead = lead ? lead.drawer! : () => {};
      const drawTimed = this.drawTimed.bind(this) as Drawer;
      const drawAll = this.drawAll.bind(this) as Drawer;
      const update = skipWhileSteady(names, this.span, drawLead, drawTimed, drawAll, untimed);
      this.updateLeds = update as never;
    } else {
      lead!.untimed = untimed;
      this.updateLeds = lead!.drawer as never;
    }
  }

  private sendThroughStrip(): void {
    if (this.lead) this.lead.send = () => this.strip.show();
  }

  /** Takes the arguments of an `updateLeds` whose first is not a finite number. */
  private updateUntimed(first: unknown, second: unknown): void {
    if (typeof first === "object") this.updateLeds(this.pacer.time(), first as InputsOf<Layers>);
    else this.updateLeds(this.pacer.time(first as number), second as InputsOf<Layers>);
  }

  /** Updates every layer whose input has changed or whose time is up. */
  private drawAll(time: number, inputs: InputValues): void {
    const wentBack = time < this.span.from;
    let changed = false;
    let timed: Canvas | undefined;
    // If an effect throws, the next frame must come here again.
    this.span.from = Infinity;
    for (let canvas = this.first; canvas; canvas = canvas.next) {
      const due = wentBack || time >= canvas.until || inputs[canvas.inputName!] !== canvas.input;
      if (due && canvas.update(time, inputs)) changed = true;
      if (canvas.until < Infinity) {
        canvas.nextTimed = timed;
        timed = canvas;
      }
    }
    this.firstTimed = timed;
    this.span.until = -Infinity;
    this.finishFrame(time, changed);
  }

  /** Updates the steady layers whose time is up, given that no input has changed. */
  private drawTimed(time: number, inputs: InputValues): void {
    if (!isFinite(time)) return this.updateUntimed(time, inputs);
    let changed = false;
    let until = Infinity;
    for (let canvas = this.firstTimed; canvas; canvas = canvas.nextTimed) {
      if (time >= canvas.until && canvas.update(time, inputs)) changed = true;
      if (canvas.until < until) until = canvas.until;
    }
    this.span.until = until;
    this.finishFrame(time, changed);
  }

  private finishFrame(time: number, changed: boolean): void {
    this.span.from = time;
    if (changed) mapInto(this.picks!, this.strip.pixels, this.pool);
    if (this.lead) {
      // The pool has just covered the lead's pixels.
      if (changed) this.lead.shown = undefined;
      this.lead.drawer!(time);
    } else if (changed) this.strip.show();
  }
}

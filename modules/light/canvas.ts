import { mapInto, sumOf } from "../board/neopixel.ts";
import { refuse } from "../support/checks.ts";
import { checkColor, type Color } from "./colors.ts";
import type { Colors, Drawer, InputValues, Lease } from "./effect.ts";
import type { PixelFormat, Pixels } from "./pixel-format.ts";

const PART = "NPAnimation";

/** An effect as an animation calls it. Only a steady one is given the lease. */
export type Source = (time: number, inputs: InputValues, count: number, lease?: Lease) => Colors;

/** The pixels of one layer, in the order of its positions, and what is drawn on them. */
export class Canvas implements Lease {
  /** @internal When the layer must next be updated. For one that is not steady, that is always. */
  until = -Infinity;
  /** The canvas of the next layer. A chain is quicker to walk than an array. */
  next?: Canvas;
  /** The next canvas that time alone will change. */
  nextTimed?: Canvas;
  /** The input that a steady effect reads, and the value that it had. */
  inputName?: string;
  input: unknown;
  /** What the pixels show: an effect's result, or a drawer's number for its frame. */
  shown: unknown;
  effect?: Source;
  drawer?: Drawer;
  /** What a drawer calls in its own place if it is given no time. */
  untimed?: Drawer;
  /** Set by a drawer whose frames may look alike although their numbers differ. */
  repeatsFrames?: boolean;
  /** The pixels as bytes, and for each the byte of a list of colours that it takes. */
  private bytes?: Uint8Array;
  private byteOrder?: Uint16Array;
  /** Holds a list that a user's effect has returned. */
  private copy?: Uint32Array;

  constructor(
    readonly leds: Pixels,
    readonly format: PixelFormat,
    readonly count: number,
  ) {}

  /** What a drawer calls after drawing. A canvas that is part of the strip gets one that writes it. */
  send(): void {}

  /** Draws the layer's frame, and says whether that may have changed the pixels. */
  update(time: number, inputs: InputValues): boolean {
    const before = this.shown;
    if (this.inputName !== undefined) {
      this.input = inputs[this.inputName];
      this.until = Infinity;
      const colors = this.effect!(time, inputs, this.count, this);
      if (colors === before && typeof colors === "number") return false;
      this.paint(colors);
    } else if (this.drawer) {
      this.drawer(time);
      return this.shown !== before;
    } else {
      const colors = this.effect!(time, inputs, this.count);
      if (colors === before && typeof colors === "number") return false;
      this.paint(this.checked(colors));
    }
    return true;
  }

  /** Fills the pixels from `count` on with repeats of those before. */
  repeat(count: number): void {
    const bytes = this.bytes || this.viewBytes();
    mapInto(bytes, bytes.subarray(count * this.format.bytesEach));
  }

  private viewBytes(): Uint8Array {
    const size = this.count * this.format.bytesEach;
    this.bytes = new Uint8Array(this.leds.buffer, this.leds.byteOffset, size);
    return this.bytes;
  }

  /** Shows a colour, or a `Uint32Array` of them. */
  private paint(colors: Colors): void {
    this.shown = colors;
    if (typeof colors === "number") this.leds.fill(this.format.pack(colors));
    else {
      const list = colors as Uint32Array;
      const listBytes = new Uint8Array(list.buffer, list.byteOffset);
      mapInto(this.byteOrder || this.orderBytes(), this.bytes!, listBytes);
      if (list.length < this.count) this.repeat(list.length);
    }
  }

  private orderBytes(): Uint16Array {
    const bytesEach = this.format.bytesEach;
    const count = this.count;
    const order = new Uint16Array(this.viewBytes().length);
    // Packing a colour whose bytes hold their own places shows where each must come from.
    const places = this.format.pack(0x03020100);
    for (let channel = 0; channel < bytesEach; channel++) {
      const place = (places >> (8 * channel)) & 3;
      for (let led = 0; led < count; led++) order[led * bytesEach + channel] = led * 4 + place;
    }
    this.byteOrder = order;
    return order;
  }

  /** The result of a user's effect, in a form that `paint` takes. */
  private checked(colors: Colors): Colors {
    const rgbOnly = this.format.bytesEach === 3;
    if (!colors || typeof colors !== "object") return checkColor(PART, colors, rgbOnly);
    if (!colors.length) refuse(PART + ": an effect's result", "one colour or more", colors);
    const given = colors.length > this.count ? (colors as Color[]).slice(0, this.count) : colors;
    if (this.copy?.length !== given.length) this.copy = new Uint32Array(given.length);
    this.copy.set(given);
    // Storing changes anything but a colour, and so the sum.
    const stored = rgbOnly ? new Uint24Array(this.copy) : this.copy;
    if ((sumOf(given) - sumOf(stored)) % 0x100000000 !== 0) {
      for (let at = 0; at < given.length; at++) checkColor(PART, given[at], rgbOnly);
    }
    return this.copy;
  }
}

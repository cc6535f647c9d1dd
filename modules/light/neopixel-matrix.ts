import { toByteArray } from "../board/bytes.ts";
import { mapInto } from "../board/neopixel.ts";
import { checkWhole, refuse } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { checkColor, dim, WHITE, type Color } from "./colors.ts";
import { imageWidth, ZERO, type Display } from "./images.ts";
import { MAX_LEDS, type Pixels } from "./pixel-format.ts";
import { Strip, type StripOptions } from "./strip.ts";

/** Settings of a {@link NeoPixelMatrix}. Its first LED is at the top left, and its rows run right. */
export interface NeoPixelMatrixOptions extends StripOptions {
  /** The LEDs in a row, as wired. Default 5. */
  width?: number;
  /** The number of rows, as wired. Default: `width`. */
  height?: number;
  /** Whether every second row runs backwards. Default false. */
  serpentine?: boolean;
  /** Turns the image clockwise, in degrees. Default 0. */
  rotation?: 0 | 90 | 180 | 270;
  /** Swaps the image's left and right, for a panel that is wired the other way. Default false. */
  mirror?: boolean;
  /** The LEDs along each side of an image's pixel. Default 1. */
  scale?: number;
  /** The colour of level 9. Default `WHITE`. */
  color?: Color;
}

const PART = "NeoPixelMatrix";

/** Shows images of the levels 0 to 9 on a panel of NeoPixels, in its middle if they are smaller. */
export class NeoPixelMatrix implements Display {
  private readonly strip: Strip;
  private readonly width: number;
  private readonly height: number;
  private readonly serpentine?: boolean;
  private readonly mirror?: boolean;
  private readonly quarterTurns: number;
  private readonly scale: number;
  /** The pixel for each character code. */
  private readonly palette: Pixels;
  /** Which character of an image each LED shows, and the size of image that this holds for. */
  private readonly picks: Uint16Array;
  private fitted?: string;
  /** The character that each LED shows. */
  private readonly digits: Uint8Array;

  constructor(options: NeoPixelMatrixOptions = {}) {
    const width = checkWhole(PART + ": width", options.width ?? 5, 1, MAX_LEDS);
    this.width = width;
    this.height = checkWhole(PART + ": height", options.height ?? width, 1, MAX_LEDS);
    this.scale = checkWhole(PART + ": scale", options.scale ?? 1, 1, width);
    this.quarterTurns = [0, 90, 180, 270].indexOf(options.rotation ?? 0);
    if (this.quarterTurns < 0) refuse(PART + ": rotation", "0, 90, 180 or 270", options.rotation);
    this.serpentine = options.serpentine;
    this.mirror = options.mirror;
    const count = width * this.height;
    this.strip = new Strip(PART, count, options);
    this.picks = new Uint16Array(count);
    this.digits = new Uint8Array(count);
    this.palette = this.strip.format.pixels(ZERO + 10);
    this.mixPalette(options.color ?? WHITE);
    this.strip.hold();
  }

  /** Shows rows of digits, top first, joined by colons, unless the panel shows that already. */
  showImage(image: string): void {
    const width = imageWidth(PART, image);
    this.fit(width, (image.length + 1) / (width + 1));
    mapInto(this.picks, this.digits, toByteArray(image));
    this.redraw();
  }

  /** Sets the colour of level 9, and shows it at once. */
  setColor(color: Color): void {
    this.mixPalette(color);
    this.redraw();
  }

  /** Sets the brightness in percent, and shows it at once. Too slow to call for every frame. */
  setBrightness(percent: number): void {
    this.strip.setBrightness(percent);
  }

  /** Turns every LED off. */
  ledsOff(): void {
    this.digits.fill(0);
    this.strip.clear();
  }

  /** Writes the last image again: after the panel lost power, say. */
  refresh(): void {
    this.strip.write();
  }

  /** Turns every LED off and frees the pin. */
  close(): void {
    this.strip.close();
  }

  /** @internal */
  fit(columns: number, rows: number): void {
    const size = columns + " by " + rows;
    if (size === this.fitted) return;
    const { width, height, quarterTurns: turns, scale, picks } = this;
    const across = turns & 1 ? height : width;
    const down = turns & 1 ? width : height;
    const left = (across - columns * scale) >> 1;
    const top = (down - rows * scale) >> 1;
    if (left < 0 || top < 0) {
      throw robotError(
        "argument",
        `${PART}: a ${size} image at scale ${scale} exceeds ${across} by ${down} LEDs.`,
      );
    }
    // A pick past the image's end is dark.
    picks.fill(0xffff);
    for (let y = 0; y < rows * scale; y++) {
      for (let x = 0; x < columns * scale; x++) {
        const column = (x / scale) | 0;
        picks[this.position(left + x, top + y)] =
          ((y / scale) | 0) * (columns + 1) + (this.mirror ? columns - 1 - column : column);
      }
    }
    this.fitted = size;
  }

  /** The LED at a place in the turned picture. */
  private position(x: number, y: number): number {
    const turns = this.quarterTurns;
    const lastColumn = this.width - 1;
    const column = [x, lastColumn - y, lastColumn - x, y][turns];
    const row = [y, x, this.height - 1 - y, this.height - 1 - x][turns];
    return row * this.width + (this.serpentine && row & 1 ? lastColumn - column : column);
  }

  private mixPalette(color: Color): void {
    const format = this.strip.format;
    const pixel = format.pack(checkColor(PART, color, format.bytesEach < 4));
    for (let level = 1; level < 10; level++) this.palette[ZERO + level] = dim(pixel, level / 9);
  }

  private redraw(): void {
    mapInto(this.digits, this.strip.pixels, this.palette);
    this.strip.show();
  }
}

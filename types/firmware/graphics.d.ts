// Drawing into memory, on which the drivers of Espruino's displays are built.
/* eslint-disable @typescript-eslint/no-explicit-any */

/** A picture. Positions and sizes are in pixels. */
interface Graphics {
  /** The pixels, if it is from `createArrayBuffer`. */
  buffer: ArrayBuffer;
  getWidth(): number;
  getHeight(): number;
  clear(reset?: boolean): Graphics;
  fillRect(x1: number, y1: number, x2: number, y2: number): Graphics;
  drawRect(x1: number, y1: number, x2: number, y2: number): Graphics;
  fillCircle(x: number, y: number, radius: number): Graphics;
  drawCircle(x: number, y: number, radius: number): Graphics;
  drawLine(x1: number, y1: number, x2: number, y2: number): Graphics;
  lineTo(x: number, y: number): Graphics;
  moveTo(x: number, y: number): Graphics;
  /** `corners` holds x and y by turns. */
  fillPoly(corners: ArrayLike<number>): Graphics;
  getPixel(x: number, y: number): number;
  setPixel(x: number, y: number, colour?: number | string): Graphics;
  /** One colour, or red, green and blue from 0 to 1. */
  setColor(colour: number | string, green?: number, blue?: number): Graphics;
  setBgColor(colour: number | string, green?: number, blue?: number): Graphics;
  getColor(): number;
  getBgColor(): number;
  setFontBitmap(): Graphics;
  setFontVector(height: number): Graphics;
  setFontCustom(
    bitmap: string,
    firstCode: number,
    widths: number | string,
    height: number,
  ): Graphics;
  drawString(text: unknown, x: number, y: number, solid?: boolean): Graphics;
  stringWidth(text: unknown): number;
  /** In quarter turns. */
  setRotation(turns: number, reflect?: boolean): Graphics;
  drawImage(image: unknown, x: number, y: number, options?: object): Graphics;
  /** The area that has been drawn on, if any. */
  getModified(reset?: boolean): Record<"x1" | "y1" | "x2" | "y2", number> | undefined;
}

declare const Graphics: {
  createArrayBuffer(
    width: number,
    height: number,
    bitsPerPixel: number,
    options?: object,
  ): Graphics;
  createCallback(width: number, height: number, bitsPerPixel: number, draw: any): Graphics;
};

// The firmware's LED output, and the native loops that keep per-LED work out of the interpreter.
import { robotError } from "../support/errors.ts";
import { isOwnBoard } from "./family.ts";
import { holdLow } from "./pins.ts";

/** GPIO_FUNC0_OUT_SEL_CFG_REG of the C3 and S3, the first of one for each pin. */
const ROUTES = 0x60004554;
/** RMT_SIG_OUT0_IDX: the signal that the firmware makes for a strip. */
const STRIP_SIGNAL = __BOARD__ === "ESP32C3_IDF4" ? 51 : 81;
/** SIG_GPIO_OUT_IDX: the level of `digitalWrite`. */
const PLAIN_SIGNAL = __BOARD__ === "ESP32C3_IDF4" ? 128 : 256;

/** The pin of the latest strip on a C3 or S3. */
let latestGpio: number | undefined;

/**
 * Driving a pin parts it from the signal. The C3 and S3 join the two only when the pin is not that
 * of the last write, which they remember through reset() and load().
 */
function routeStrip(gpio: number, part: string): void {
  const other = latestGpio ?? gpio;
  if (other !== gpio && (other === 0 || gpio === 0)) {
    throw robotError(
      "unsupported",
      part + ": this firmware crashes with a strip on D0 and a second one. Use another pin for it.",
    );
  }
  latestGpio = gpio;
  poke32(ROUTES + 4 * gpio, STRIP_SIGNAL);
  if (other === gpio) return;
  // Two joined pins would show each other's frames. After a write, the firmware knows which it is.
  poke32(ROUTES + 4 * other, PLAIN_SIGNAL);
  writeNeoPixels(gpio, [0, 0, 0]);
}

/** Holds a strip's pin for `part`, and drives it low. */
export function holdStripPin(gpio: number, part: string): void {
  holdLow(gpio, part);
  if ((__BOARD__ === "ESP32C3_IDF4" || __BOARD__ === "ESP32S3_IDF4") && isOwnBoard()) {
    routeStrip(gpio, part);
  }
}

/** Sends bytes to a strip as they are. Their count must be a multiple of 3. It blocks meanwhile. */
export const writeNeoPixels = require("neopixel").write;

/**
 * Copies `from` into `to`, through `table` if there is one, until either ends. An index past the
 * table gives 0. It runs forwards, so a `to` that starts inside `from` repeats what lies before it.
 * Without a table it cannot copy 32-bit items.
 */
export const mapInto = E.mapInPlace;

/** The sum of a list's items. Those of a `Uint32Array` count as signed. */
export const sumOf = E.sum;

/** The CRC-32 of some bytes. */
export const checksumOf = E.CRC32;

/** With `(turns, 1, 1)`, a point of the colour wheel as 0xBBGGRR. Any number of turns will do. */
export const wheelColor = E.HSBtoRGB;

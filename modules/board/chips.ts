import type { BoardName } from "./names.ts";

/** What a program wants to do with a pin. */
export type PinUse = "input" | "output" | "PWM" | "analog input";

/**
 * Why `pin` cannot serve for `use` on `board`, and what to take instead; undefined if it can. The
 * tables stand inside the function, where their text takes none of the hub's memory. Each has one
 * letter for each GPIO number:
 *
 * | letter | meaning |
 * |---|---|
 * | `g` | general purpose |
 * | `a` | general purpose, with analog input |
 * | `d` | digital only: `analogWrite` goes to a DAC |
 * | `i` | input only, with analog input |
 * | `b` | a button: input only, as the ESP32 inverts it and an output would be on when told off |
 * | `c` | the console (UART or USB) |
 * | `f` | flash memory |
 * | `r` | wired to another part of the board |
 * | `-` | absent, or unknown to the firmware |
 */
export function pinProblem(board: BoardName, pin: number, use: PinUse): string | undefined {
  let pins: string;
  let digital: string;
  let analog: string;
  if (board === "ESP32") {
    // GPIO 20 exists on its PICO-V3 package only.
    pins = "bcgcggffffffgggggggggggg-ddg----aaiiiiii";
    digital = "D4, D23, D32 or D33; or, but not for a motor, D13, D14, D18, D19, D21, D22 or D27";
    analog = "D32-D39";
  } else if (board === "ESP32C3_IDF4") {
    pins = "aaaaaggggggfffffffccgg";
    digital = "D1, D3-D5, D7 or D10; or, but not for a motor, D0 or D6";
    analog = "D0-D4";
  } else if (board === "ESP32S3_IDF4") {
    // Espruino 2v29 knows neither its ADC nor its pins from 40 up.
    pins = "gggggggggggggggggggccg----fffffffggggggg";
    digital = "D1, D2, D4-D11, D16 or D17; or, but not for a motor, D12-D15, D18, D21, D38 or D39";
    analog = "an ADC on I2C";
  } else if (board === "JOLTJS") {
    // Its motor outputs H0 to H7 are numbers 48 to 55.
    pins = "bgaarrgggrrrrrrrrrrrrrrrrrggrararrrrggggrgggggggagagagag";
    digital = "D2, D3, D29, D31, D38, D39 or D44-D47";
    // A digital read gives what the chip tells the motor driver, and not what is on the terminal.
    if (use === "input" && pin >= 48 && pin < 56) {
      return `H${pin - 48} is a motor output, and has no digital input. Use ${digital}.`;
    }
    if (use !== "input") digital = "H0-H7, " + digital;
    analog = "D2, D3, D29 or D31";
  } else {
    pins = "bgagggrrrrrrrrrrrrrrrrrrrrgrccaa";
    digital = "D1, D2, D30 or D31";
    analog = "D2, D30 or D31";
  }
  let fit = "gadib";
  if (use === "output") fit = "gad";
  if (use === "PWM") fit = "ga";
  if (use === "analog input") fit = "ai";
  const kind = (pin >= 0 && pin % 1 === 0 && pins[pin]) || "-";
  if (fit.indexOf(kind) >= 0) return undefined;
  let cause = "has no " + use;
  if (kind === "-") cause = "does not exist";
  if (board === "ESP32S3_IDF4" && pin >= 40 && pin <= 48) cause = "is unknown to the firmware";
  if (kind === "f") cause = "belongs to the flash memory";
  if (kind === "r") cause = "belongs to another part";
  if (kind === "c") cause = "carries the console";
  return `D${pin} ${cause} on this board. Use ${use === "analog input" ? analog : digital}.`;
}

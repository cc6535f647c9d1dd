// What a board can do, but with a risk that its owner should know of.
import { hasFalseEdges } from "../../../modules/board/edge-limit.ts";
import type { BoardName } from "../../support/boards.ts";
import type { Rule } from "./rules.ts";

interface BootLevels {
  /** Pins that the chip or the firmware pulls up, from power-on or from each reset. */
  pulledUp: number[];
  /** A pin that is driven high, against which no resistor helps. */
  driven?: number;
  /** Pins to take instead. */
  quiet: string;
}

const bootLevels: Partial<Record<BoardName, BootLevels>> = {
  ESP32: {
    pulledUp: [5, 12, 13, 14, 15, 18, 19, 21, 22, 25, 26, 27],
    quiet: "D4, D23, D32 or D33",
  },
  ESP32C3_IDF4: { pulledUp: [0, 6, 8, 9, 20], driven: 21, quiet: "D1, D3-D5, D7 or D10" },
  ESP32S3_IDF4: {
    pulledUp: [0, 12, 13, 14, 15, 18, 21, 34, 35, 36, 37, 38, 39],
    quiet: "D1, D2, D4-D11, D16 or D17",
  },
};

const highAtBoot: Rule = (pin, board) => {
  const levels = bootLevels[board];
  if (!levels) return undefined;
  const risk = "so the motor can run at power-up and during an upload";
  if (pin === levels.driven) {
    return `D${pin} is driven high until the program starts, ${risk}. Use ${levels.quiet}.`;
  }
  if (!levels.pulledUp.includes(+pin)) return undefined;
  return (
    `D${pin} is pulled up until the program starts, ${risk}. ` +
    `Use ${levels.quiet}, or wire 4.7 kΩ from the pin to GND.`
  );
};

const falseEdges: Rule = (pin, board) =>
  board === "ESP32" && hasFalseEdges(+pin)
    ? `the interrupts of D${pin} also fire when Wi-Fi or an analog input wakes, so only the ` +
      "chip's pulse counter can count there, with nothing to fall back on. Use another pin."
    : undefined;

/** The caution for each of the library's type aliases that has one. */
export const cautions = new Map<string, Rule>([
  ["MotorPin", highAtBoot],
  ["MotorDirectionPin", highAtBoot],
  ["EdgePin", falseEdges],
]);

/** The firmware's timer interrupt runs code from flash, which is switched off while it is accessed. */
export const SOFT_PWM_CAUTION =
  "soft: true can crash an ESP32 whose program also uses Bluetooth or Storage. " +
  "Use a PCA9685 for more servos, or 5000 Hz for motors.";

/** Whether a user's source file names something that accesses the flash while the program runs. */
export function accessesFlash(source: string): boolean {
  return /espruino-robot-tools\/(ble|rc|sync|lego)["']|\b(LogFile|NRF|midi(Central|OverUart))\b|["']Storage["']/.test(
    source,
  );
}

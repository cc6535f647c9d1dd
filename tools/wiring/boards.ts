// What is printed on each board. The Espruino ones are from boards/JOLTJS.py and PUCKJS.py.
import type { BoardName } from "../support/boards.ts";
import { LOGIC, type Net } from "./circuit.ts";

interface BoardFacts {
  product: string;
  /** Whether it has a pin with its USB socket's 5 V. */
  hasUsbPower: boolean;
  /** The nets whose pins are not called by their usual names. */
  pinNames?: Record<Net, string>;
  /** A pin that the chip reads as it starts, and the level at which it then runs no program. */
  bootPin?: { gpio: number; mustNotBe: "high" | "low" };
  note: string;
}

/** The terminal that feeds the motor drivers of a Jolt.js. */
export const JOLT_POWER = "V+";
const FIRST_JOLT_OUTPUT = 48;

const esp32 = (product: string): BoardFacts => ({
  product,
  hasUsbPower: true,
  note:
    "Power the hub through its USB socket, from a computer or a power bank. " +
    "D4 means GPIO 4, and may be printed as 4, G4 or IO4. 5V may be printed as VIN.",
});

/** What a builder sees of each board. */
export const BOARDS: Record<BoardName, BoardFacts> = {
  ESP32: {
    ...esp32("ESP32"),
    pinNames: { 36: "D36 or VP", 39: "D39 or VN" },
    bootPin: { gpio: 12, mustNotBe: "high" },
  },
  ESP32C3_IDF4: { ...esp32("ESP32-C3"), bootPin: { gpio: 9, mustNotBe: "low" } },
  ESP32S3_IDF4: { ...esp32("ESP32-S3"), bootPin: { gpio: 0, mustNotBe: "low" } },
  JOLTJS: {
    product: "Jolt.js",
    hasUsbPower: false,
    pinNames: {
      ...{ [LOGIC]: "VCC 3.3 V", 3: "D3 Q0 SDA", 29: "D29 Q0 SCL", 2: "D2 Q1 SDA" },
      ...{ 31: "D31 Q1 SCL", 44: "D44 Q2 SDA", 45: "D45 Q2 SCL", 39: "D39 Q3 SDA" },
      38: "D38 Q3 SCL",
    },
    note:
      "Q0 to Q3 are the Qwiic sockets. Take GND from the screw terminals and 3.3 V from Q0 or " +
      "Q1, as the sockets' other power pins are off until a program switches them on.",
  },
  PUCKJS: {
    product: "Puck.js",
    hasUsbPower: false,
    pinNames: { [LOGIC]: "3V" },
    note: "The coin cell of a Puck.js gives only a few mA at its 3V pin.",
  },
};

/** Whether a GPIO is one of H0 to H7, the motor outputs of a Jolt.js. */
export const isMotorOutput = (board: BoardName, gpio: number): boolean =>
  board === "JOLTJS" && gpio >= FIRST_JOLT_OUTPUT;

/** The short name of a net, such as "D4" or "GND". */
export function netName(board: BoardName, net: Net): string {
  if (typeof net === "string") return net;
  return isMotorOutput(board, net) ? `H${net - FIRST_JOLT_OUTPUT}` : `D${net}`;
}

/** The name of the board's pin on a net, or undefined for a supply that the board is not on. */
export function pinName(board: BoardName, net: Net): string | undefined {
  const isOnBoard = typeof net === "number" || ["GND", "3V3", "5V", JOLT_POWER].includes(net);
  return isOnBoard ? (BOARDS[board].pinNames?.[net] ?? netName(board, net)) : undefined;
}

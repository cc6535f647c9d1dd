import { robotError } from "../support/errors.ts";
import type { Bytes } from "./bytes.ts";
import { checkPin, holdPin, type InputPin, type OutputPin } from "./pins.ts";

/** Bytes in both directions: a serial port or a BLE UART. Strings hold one byte in each character. */
export interface ByteStream {
  /** Sends bytes. A stream that queues them returns a promise of whether they left. */
  write(data: Bytes): Promise<boolean> | void;
  /** Adds a listener for received bytes, which come as text with one byte in each character. */
  on(event: "data", listener: (bytes: string) => void): void;
  /** Removes a listener. */
  removeListener(event: "data", listener: (bytes: string) => void): void;
}

/** The wiring and settings of a serial port: 8 data bits, no parity, 1 stop bit. */
export interface SerialOptions {
  /** The pin that sends; it goes to the other side's RX. */
  tx: OutputPin;
  /** The pin that receives; it goes to the other side's TX. */
  rx: InputPin;
  /** In bits per second. Default 115200. */
  baud?: number;
}

/** The UARTs that the console leaves free. */
const MOST_PORTS = __BOARD__ === "ESP32C3_IDF4" ? 1 : 2;
const PORTS = __BOARD__ === "PUCKJS" ? 0 : MOST_PORTS;

let portsTaken = 0;

/**
 * Sets up a serial port. It keeps its pins until the hub restarts. Espruino 2v29 on ESP32 fetches
 * what has come every 100 ms (C3 and S3: 50 ms), and passes on only the first 64 bytes of it.
 */
export function openSerial(options: SerialOptions): ByteStream {
  const tx = checkPin("openSerial", options.tx, "output");
  const rx = checkPin("openSerial", options.rx, "input");
  const baud = options.baud ?? 115200;
  if (tx === rx || !(baud >= 1200 && baud <= 1000000)) {
    throw robotError("argument", "openSerial: needs two different pins, and 1200 to 1000000 baud.");
  }
  if (portsTaken === PORTS) {
    throw robotError(
      "busy",
      `openSerial: this board has ${PORTS} beside the console. Use I2C instead.`,
    );
  }
  let port = Serial2;
  if (portsTaken) port = __BOARD__ === "JOLTJS" ? Serial1 : Serial3;
  portsTaken++;
  port.setup(baud, { tx, rx });
  holdPin(tx, "serial port");
  holdPin(rx, "serial port");
  return port;
}

// What to tell a user whose camera does not answer as it should.
import type { I2cDevice } from "../board/i2c-device.ts";
import { sensorError, type SensorError } from "../support/sensor-errors.ts";
import type { Exchange } from "./exchange.ts";

/** Why a reply is not whole, supposing that the camera is still there. */
export function explainFailure(exchange: Exchange, onSerial: boolean): SensorError {
  if (exchange.busy) return sensorError("HuskyLens", "timeout", "it stays busy. Restart it.");
  const noise = "Check the wires for noise.";
  if (exchange.missing) {
    const remedy = onSerial
      ? "Espruino 2v29 keeps only 64 bytes of each UART poll. Use I2C."
      : noise;
    return sensorError("HuskyLens", "truncated", "the reply was cut short. " + remedy);
  }
  if (exchange.heard) return sensorError("HuskyLens", "corrupt", "the reply was damaged. " + noise);
  return sensorError(
    "HuskyLens",
    "timeout",
    "it is there, but did not answer in time. Raise timeoutMs.",
  );
}

/**
 * How a camera that has never answered may differ from the one that the program expects.
 * @param generation The one that was looked for, or 0 for both.
 */
export function adviceOnModel(generation: number, device: I2cDevice | undefined): string {
  const firmware = " A camera with its first firmware needs an update.";
  if (!generation) return firmware;
  const other = 3 - generation;
  const remedy = `use the class HuskyLens${other} or HuskyLens.`;
  if (device) {
    // A soft bus reads 255 from nothing.
    device.address = other === 1 ? 0x32 : 0x50;
    const reply = device.attempt(undefined, 1);
    if (reply && reply[0] < 255)
      return ` A camera of generation ${other} seems to be there: ${remedy}`;
  }
  return ` This program is for generation ${generation}. For generation ${other}, ${remedy}${firmware}`;
}

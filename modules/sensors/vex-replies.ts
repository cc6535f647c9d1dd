// The adapter's replies have no header. The last byte is the sum of the others.
import { toByteArray } from "../board/bytes.ts";
import { sumBytes } from "../board/native-bytes.ts";

/** The infrared diode that sees a beacon best. */
export interface Beacon {
  /** From 0 to 7. */
  diode: number;
  /** From 0, for no beacon, to 127. */
  intensity: number;
}

/** The level of each of the eight diodes, from 0 to 255. */
export interface DiodeLevels {
  /** For the 1 kHz beacon. */
  low: Uint8Array;
  /** For the 10 kHz beacon. */
  high: Uint8Array;
}

/** What the adapter's camera sees, in pixels from the top left. */
export interface VexBlock {
  /** The centre. */
  x: number;
  /** The centre. */
  y: number;
  /** In the camera's pixels. */
  width: number;
  /** In the camera's pixels. */
  height: number;
}

/** What `decodeReply` gives for bytes that are no reply to the request. */
export const INVALID = null;

/** The length of the reply to a request other than `v`. */
export function replyLength(request: string): number {
  if (request === "a") return 17;
  return request === "c" ? 9 : 3;
}

/** What the whole reply to a request says; undefined if the camera sees nothing. */
export function decodeReply(
  request: string,
  reply: string,
): Beacon | DiodeLevels | VexBlock | string | undefined | typeof INVALID {
  const bytes = toByteArray(reply);
  if (request === "v") return bytes.every((byte) => byte >= 32 && byte < 127) ? reply : INVALID;
  const last = replyLength(request) - 1;
  const sum = sumBytes(bytes);
  if (bytes.length !== last + 1 || (sum - 2 * bytes[last]) & 255) return INVALID;
  if (request === "a") return { low: bytes.subarray(0, 8), high: bytes.subarray(8, 16) };
  if (request === "c") {
    // The firmware sends the low byte first, whatever its README says.
    const words = new Uint16Array(bytes.buffer, 0, 4);
    return sum ? { x: words[0], y: words[1], width: words[2], height: words[3] } : undefined;
  }
  // Bit 7 of the intensity marks the high band.
  if (bytes[0] > 7 || bytes[1] > 127 !== (request === "h")) return INVALID;
  return { diode: bytes[0], intensity: bytes[1] & 127 };
}

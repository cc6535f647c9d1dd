// A frame is "<", a length, the name and the format each behind its own length, the data, and ">".
// It has no checksum and no escapes, so only the length says where it ends.
import { toByteArray } from "../board/bytes.ts";
import { robotError } from "../support/errors.ts";
import { readRepr } from "./repr-reader.ts";
import { writeRepr } from "./repr-writer.ts";
import { bytesOf, pack, unpack } from "./struct.ts";
import { MAX_FRAME_BYTES, type PythonValue, type Sendable } from "./values.ts";

/** The format of a call without arguments. */
const NO_ARGUMENTS = "z";

function counted(bytes: string): string {
  return String.fromCharCode(bytes.length & 255) + bytes;
}

/** What follows the name: the format and the data. Throws if the values do not suit the format. */
export function encodePayload(format: string | undefined, values: readonly Sendable[]): string {
  if (format === undefined && !values.length) return counted(NO_ARGUMENTS);
  if (typeof format !== "string")
    throw robotError("argument", 'the values need a format, such as "repr"');
  if (format === "repr") return counted(format) + writeRepr(values);
  if (format !== "raw") return counted(format) + pack(format, values);
  if (values.length !== 1) throw robotError("argument", 'the format "raw" takes one value');
  return counted(format) + bytesOf(values[0]);
}

/** The values in a payload. One that cannot be decoded is a single value: its bytes. */
export function decodePayload(payload: string): PythonValue[] {
  if (!payload) return [];
  const format = payload.substr(1, payload.charCodeAt(0));
  const data = payload.substr(1 + format.length);
  if (format === NO_ARGUMENTS && !data) return [];
  if (format === "raw") return [toByteArray(data)];
  return (format === "repr" ? readRepr(data) : unpack(format, data)) || [toByteArray(payload)];
}

/** How many bytes of payload fit in a frame beside `name`. */
export function roomBeside(name: string): number {
  return MAX_FRAME_BYTES - 1 - name.length;
}

/** Throws if it would be too long. */
export function encodeFrame(name: string, payload: string): string {
  if (payload.length > roomBeside(name))
    throw robotError("argument", "a frame holds 255 bytes at most");
  return "<" + counted(counted(name) + payload) + ">";
}

/** Finds the frames in a stream, and passes over whatever else it holds. */
export class FrameReader {
  /** @internal The start of a frame: 257 bytes at most. */
  pending = "";

  constructor(private readonly onFrame: (name: string, payload: string) => void) {}

  /** @internal With `silence`, what is incomplete will stay so, and is searched for other frames. */
  takeBytes(bytes: string, silence?: boolean): void {
    const text = this.pending + bytes;
    this.pending = "";
    for (let at = text.indexOf("<"); at >= 0; at = text.indexOf("<", at + 1)) {
      const end = at + 2 + text.charCodeAt(at + 1);
      const nameEnd = at + 3 + text.charCodeAt(at + 2);
      const possible = at + 2 >= text.length || (nameEnd > at + 3 && nameEnd <= end);
      if (possible && !(end < text.length) && !silence) {
        this.pending = text.substr(at);
        return;
      }
      if (possible && end < text.length && text[end] === ">") {
        this.onFrame(text.substring(at + 3, nameEnd), text.substring(nameEnd, end));
        at = end;
      }
    }
  }
}

// A message channel's frame, version 1. docs/internals/wire-formats.md has its layout. Each byte of
// the head and the check has its top bit set and carries 7 bits, and the text is JSON. So a frame
// holds no byte that the firmware adds or acts on, and a line feed always ends one.
import { crc32 } from "../board/checksum.ts";

/** The frame begins a new count, and holds no text. */
export const OPENS = 1;
/** The sender of the frame is following the peer's count. Without this, the peer must open anew. */
export const IN_STEP = 2;
/** The last frame taken from the peer was an opening one. */
export const OPENED = 4;

export const FRAME_END = "\n";
export const MESSAGE_END = "\t";
export const NUMBER_MASK = 0x3fff;
/** A frame, a line feed before it and an answer are 63 bytes: as much as firmware 2v29 holds. */
export const MAX_TEXT_BYTES = 42;

const FIRST_BYTE = 0x88;
const FLAGS_MASK = 7;
const HEAD_BYTES = 5;
const CHECK_BYTES = 4;
/** Without the line feed. */
export const MAX_FRAME_BYTES = HEAD_BYTES + MAX_TEXT_BYTES + CHECK_BYTES;

export interface Frame {
  /** @internal */
  flags: number;
  /** @internal */
  sent: number;
  /** @internal */
  taken: number;
  /** @internal */
  piece: string;
}

const TOP_BIT = 128;
const SEVEN_BITS = 127;

/** The low 28 bits of the CRC-32. */
function check(bytes: string): string {
  const crc = crc32(bytes);
  return String.fromCharCode(
    TOP_BIT | (crc & SEVEN_BITS),
    TOP_BIT | ((crc >> 7) & SEVEN_BITS),
    TOP_BIT | ((crc >> 14) & SEVEN_BITS),
    TOP_BIT | ((crc >> 21) & SEVEN_BITS),
  );
}

function decodeNumber(line: string, at: number): number {
  return (line.charCodeAt(at) & SEVEN_BITS) | ((line.charCodeAt(at + 1) & SEVEN_BITS) << 7);
}

/** A whole frame, with its line feed. The two numbers have 14 bits. */
export function encodeFrame(flags: number, sent: number, taken: number, piece: string): string {
  const head = String.fromCharCode(
    FIRST_BYTE | flags,
    TOP_BIT | (sent & SEVEN_BITS),
    TOP_BIT | (sent >> 7),
    TOP_BIT | (taken & SEVEN_BITS),
    TOP_BIT | (taken >> 7),
  );
  const bytes = head + piece;
  return bytes + check(bytes) + FRAME_END;
}

/** The frame in `line`, which lacks the line feed; undefined if it is damaged or of another kind. */
export function decodeFrame(line: string): Frame | undefined {
  const end = line.length - CHECK_BYTES;
  const flags = line.charCodeAt(0) ^ FIRST_BYTE;
  if (end < HEAD_BYTES || flags > FLAGS_MASK) return undefined;
  if (check(line.substr(0, end)) !== line.substr(end)) return undefined;
  return {
    flags,
    sent: decodeNumber(line, 1),
    taken: decodeNumber(line, 3),
    piece: line.substring(HEAD_BYTES, end),
  };
}

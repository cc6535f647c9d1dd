// The timeline's advertising packet, version 1. docs/internals/wire-formats.md has its layout.

export const ESPRUINO_COMPANY = 0x0590;
/** The four bytes from `KIND_AT`: manufacturer data, the company and "T". */
export const KIND = 0xff900554;
export const VERSION = 1;

export const KIND_AT = 1;
export const TAG_AT = 5;
/** This byte of the tag comes from the timeline's name alone. */
export const NAME_BYTE_AT = 7;
export const STAMP_AT = 9;
/** The high 8 of the 9 bits that say when a change takes effect. */
export const STARTS_IN_AT = 11;
/** This byte differs from one packet to the next. */
export const COUNT_AT = 12;
export const TIME_AT = 13;
export const RATE_AT = 19;
export const VALUES_AT = 23;
export const MAX_VALUES = 4;

/** The part of the tag that comes from the names of the values. */
export const VALUES_TAG_MASK = 15;

// The parts of the 16 bits that follow the stamp.
export const STARTS_IN_SHIFT = 7;
export const STARTS_IN_MASK = 0xff80;
export const PAUSED_BIT = 0x40;
export const JUMPS_MASK = 0x30;
export const STATE_MASK = PAUSED_BIT | JUMPS_MASK;
export const ONE_JUMP = 0x10;
export const COUNT_MASK = 15;

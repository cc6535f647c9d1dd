import type { BoardName } from "../../../../support/boards.ts";
import { FirmwareError } from "../../chip.ts";

/** How the nRF52 boards differ from one another. */
export interface Nrf52Profile {
  namePrefix: string;
  mtu: number;
  /** The most that one event of the queue holds. */
  eventBytes: number;
  /** The notifications that the stack is sure to have room for. */
  sendQueuePackets: number;
  /** The buffer behind `Bluetooth.write`. */
  outputBytes: number;
  /** The buffer in which the object form of an advertisement is built. */
  encoderBytes: number;
  /** The shortest interval of an advertiser that cannot be connected to. */
  minBeaconIntervalMs: number;
  /** The stack's code for what timed out, which the message of a failed connect gives. */
  connectTimeoutCode: number;
  /** How long the stack advertises before the firmware has to start it again. Default: for ever. */
  advertisingMs?: number;
}

/** The boards with Nordic's stack. */
export const nrf52Profiles: Partial<Record<BoardName, Nrf52Profile>> = {
  PUCKJS: {
    namePrefix: "Puck.js",
    mtu: 53,
    eventBytes: 64,
    sendQueuePackets: 6,
    outputBytes: 128,
    encoderBytes: 31,
    minBeaconIntervalMs: 100,
    connectTimeoutCode: 3,
    advertisingMs: 180_000,
  },
  JOLTJS: {
    namePrefix: "Jolt.js",
    mtu: 131,
    eventBytes: 134,
    sendQueuePackets: 1,
    outputBytes: 256,
    encoderBytes: 63,
    minBeaconIntervalMs: 20,
    connectTimeoutCode: 2,
  },
};

const errorCodes = {
  NO_MEM: 0x4,
  INVALID_PARAM: 0x7,
  INVALID_STATE: 0x8,
  INVALID_LENGTH: 0x9,
  DATA_SIZE: 0xc,
  BUSY: 0x11,
  CONN_COUNT: 0x12,
  INVALID_CONN_HANDLE: 0x3002,
};

/** The text with which a task is rejected for an error of the stack. */
export function errorText(name: keyof typeof errorCodes): string {
  return `ERR 0x${errorCodes[name].toString(16)} (${name})`;
}

/** The exception for an error of the stack, without the firmware's line number. */
export function stackError(name: keyof typeof errorCodes): FirmwareError {
  return new FirmwareError(errorText(name));
}

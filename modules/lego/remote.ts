import type { Emit, Listen } from "../board/events.ts";
import { refuse } from "../support/checks.ts";
import { LegoDevice, type LegoEvents, type LegoOptions } from "./device.ts";
import { ATTACHMENT, DETAIL_AT, SUBJECT_AT, subscription, TYPE_AT, VALUE } from "./messages.ts";

/** The remote's buttons, left side first. */
export type RemoteButton =
  "leftPlus" | "leftRed" | "leftMinus" | "rightPlus" | "rightRed" | "rightMinus" | "green";

/** The events of a {@link PoweredUpRemote}, with their arguments. */
export interface RemoteEvents extends LegoEvents {
  /** A button has gone down. */
  press: [button: RemoteButton];
  /** Also for each button that was held when the link was lost. */
  release: [button: RemoteButton];
}

const KEYS = "leftPlus,leftRed,leftMinus,rightPlus,rightRed,rightMinus,green";
const GREEN_BIT = 64;
const LIGHT_PORT = 0x34;
const REMOTE_TYPE = "\x42";
/** The mode with a byte for each button of a side, so that several can be held at once. */
const KEYS_MODE = 4;
const SIDES = 2;

/** A bit each for plus, red and minus, from the `count` values that one side has reported. */
function keysIn(bytes: Uint8Array, count: number): number | undefined {
  const first = bytes[DETAIL_AT];
  // In mode 0, which a remote is in until it has the subscription, one byte names one key.
  if (count === 1) {
    const key = [1, 0x7f, 0xff].indexOf(first);
    return key < 0 ? 0 : 1 << key;
  }
  if (count !== 3) return undefined;
  return (first ? 1 : 0) | (bytes[DETAIL_AT + 1] ? 2 : 0) | (bytes[DETAIL_AT + 2] ? 4 : 0);
}

/** The Powered Up remote control. It is sought from the start. */
export class PoweredUpRemote extends LegoDevice {
  /** Adds a listener. */
  declare readonly on: Listen<RemoteEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<RemoteEvents>;
  /** @internal */
  declare readonly emit: Emit<RemoteEvents>;
  /** @internal A bit for each key that is held, in the order of {@link RemoteButton}. */
  heldKeys = 0;

  constructor(options: LegoOptions = {}) {
    super("PoweredUpRemote", REMOTE_TYPE, LIGHT_PORT, options);
  }

  /** Whether a button is held down. Default: the green one. */
  override buttonPressed(button: RemoteButton = "green"): boolean {
    const index = KEYS.split(",").indexOf(button);
    if (index < 0) refuse("PoweredUpRemote: a button", "one of " + KEYS, button);
    return !!((this.heldKeys >> index) & 1);
  }

  /** @internal */
  override linkChanged(connected: boolean): void {
    super.linkChanged(connected);
    this.setKeys(0);
  }

  protected override takeWhole(bytes: Uint8Array, length: number): void {
    super.takeWhole(bytes, length);
    const type = bytes[TYPE_AT];
    const side = bytes[SUBJECT_AT];
    let held = this.buttonDown ? this.heldKeys | GREEN_BIT : this.heldKeys & ~GREEN_BIT;
    if (type === ATTACHMENT && side < SIDES && this.deviceTypes[side]) {
      this.outbox.addMessage(subscription(side, KEYS_MODE, 1));
    } else if (type === VALUE && side < SIDES) {
      const keys = keysIn(bytes, length - DETAIL_AT);
      if (keys !== undefined) held = (held & ~(7 << (3 * side))) | (keys << (3 * side));
    }
    this.setKeys(held);
  }

  private setKeys(held: number): void {
    const changed = held ^ this.heldKeys;
    this.heldKeys = held;
    for (let index = 0; changed >> index; index++) {
      if (!((changed >> index) & 1)) continue;
      this.emit((held >> index) & 1 ? "press" : "release", KEYS.split(",")[index] as RemoteButton);
    }
  }
}

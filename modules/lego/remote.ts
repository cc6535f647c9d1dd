import type { Emit, Listen } from "../board/events.ts";
import { refuse } from "../support/checks.ts";
import { LegoDevice, type LegoEvents, type LegoOptions } from "./device.ts";
import { ATTACHMENT, subscription, VALUE } from "./messages.ts";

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

  /** @internal */
  override takeMessage(content: string): void {
    super.takeMessage(content);
    const type = content.charCodeAt(0);
    const side = content.charCodeAt(1);
    let held = this.buttonDown ? this.heldKeys | GREEN_BIT : this.heldKeys & ~GREEN_BIT;
    if (type === ATTACHMENT && side < 2 && this.deviceTypes[side]) {
      this.outbox.addMessage(subscription(side, KEYS_MODE, 1));
    } else if (type === VALUE && side < 2 && (content.length === 5 || content.length === 3)) {
      // In mode 0, which a remote is in until it has the subscription, one byte names one key.
      const only = content.length === 3 ? content.charCodeAt(2) : -1;
      held &= ~(7 << (3 * side));
      for (let key = 0; key < 3; key++) {
        const down = only < 0 ? content.charCodeAt(2 + key) : only === [1, 0x7f, 0xff][key];
        if (down) held |= 1 << (3 * side + key);
      }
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

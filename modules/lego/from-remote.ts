import { toByteString } from "../board/bytes.ts";
import { IS_NRF52 } from "../board/family.ts";
import type { ReceiverTransport } from "../rc/transport.ts";
import { robotError } from "../support/errors.ts";
import { report } from "../support/report.ts";
import { stopTimer } from "../support/timers.ts";
import { BATTERY, frame, PROPERTY, REQUEST } from "./messages.ts";
import { PoweredUpRemote } from "./remote.ts";

/** A remote is silent while its buttons stay as they are, so it is asked for a sign of life. */
const PING_MS = 100;

/** Plus and minus, as a stick at its ends. */
function stick(keys: number): number {
  return 100 * (keys & 1) - 25 * (keys & 4);
}

/**
 * The `transport` of an `RCReceiver` that connects to a Powered Up remote, chosen by `name` if there
 * is one. Its left plus and minus are `L_STICK_HOR` and `L_STICK_VER`, its right ones the right stick's
 * two axes, its red buttons the triggers, and its seven keys buttons 1 to 7. Nothing can be sent back.
 */
export const fromPoweredUpRemote: ReceiverTransport = (owner, options) => {
  const remote = new PoweredUpRemote({ name: options.name, bleHandler: options.bleHandler });
  let pinged = false;
  /** Whether the firmware tells of each packet on this link, so that there is no need to ask. */
  let overheard = false;
  let pingTimer = setInterval(() => {
    // With no key held the state is neutral already, so a lost remote could do no harm.
    if (!remote.heldKeys) deliver();
    else if (!pinged && !overheard)
      pinged = remote.outbox.addMessage(frame([PROPERTY, BATTERY, REQUEST]));
  }, PING_MS);

  function deliver(): void {
    const keys = remote.heldKeys;
    const left = stick(keys);
    const right = stick(keys >> 3);
    const triggers = [keys & 2 ? 200 : 0, keys & 16 ? 200 : 0];
    pinged = false;
    owner.takeBytes(toByteString([left, left, right, right].concat(triggers, [0, 0, 0, 0, keys])));
  }

  // A write to a remote that has vanished would hold up, for 4 s, the stop that goes to a LEGO hub.
  function overhear(): void {
    overheard = false;
    try {
      remote.link.gatt!.setRSSIHandler(() => {
        overheard = true;
        if (remote.heldKeys) deliver();
      });
    } catch {
      // The link has dropped already.
    }
  }

  const link = {
    connected: false,
    enqueue: (): never => {
      throw robotError(
        "unsupported",
        "RCReceiver: nothing can be sent back to a Powered Up remote.",
      );
    },
    forget: (): void => remote.forget(),
    shut: (): void => {
      pingTimer = stopTimer(pingTimer);
      link.connected = false;
      owner.linkChanged(false);
      remote.close();
    },
  };
  remote.on("message", deliver);
  remote.on("warning", (message) => report(owner, "warning", message));
  remote.on("connect", (address) => {
    link.connected = !!pingTimer;
    if (IS_NRF52) overhear();
    owner.emit("connect", address);
  });
  remote.on("disconnect", () => {
    link.connected = false;
    owner.linkChanged(false);
    owner.emit("disconnect");
  });
  return link;
};

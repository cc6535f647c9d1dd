import type { LinkOwner } from "../ble/link.ts";
import type { MidiQueue } from "./message.ts";
import type { MidiParser } from "./parser.ts";

/** The controller, as its link sees it. */
export interface MidiOwner extends LinkOwner {
  /** @internal */
  readonly output: MidiQueue;
  /** @internal */
  readonly parser: MidiParser;
  /** @internal Called when the last packet has left and the queue is empty. */
  drained(): void;
}

/** What carries a controller's messages. */
export interface MidiLink {
  /** @internal */
  readonly carrier: {
    /** @internal */
    readonly connected: boolean;
    /** @internal Only a central has this. */
    forget?(): void;
    /** @internal */
    shut(): void;
  };
  /** @internal Sends the owner's queue, a packet at a time, and then calls its `drained`. */
  flush(): void;
  /** @internal Called first thing on each new connection. */
  greet?(): void;
  /** @internal Passes what the carrier received to the owner's parser. */
  decode(bytes: string): void;
}

/** What `midiCentral`, `midiPeripheral`, `midiSerial` and `midiOverUart` return. */
export type MidiTransport = (owner: MidiOwner) => MidiLink;

/** The name that a controller advertises when it is given none. */
export const DEFAULT_MIDI_NAME = "amh-midi";

/**
 * Makes the `flush` of a link that has to pace itself.
 * @param sendPacket Sends from the queue, and calls `next` when more may follow.
 */
export function pacedFlush(owner: MidiOwner, sendPacket: (next: () => void) => void): () => void {
  let busy = false;
  const next = (): void => {
    busy = owner.output.messages.length > 0;
    if (busy) sendPacket(next);
    else owner.drained();
  };
  return () => {
    if (!busy) next();
  };
}

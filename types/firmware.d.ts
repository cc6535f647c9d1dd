// Espruino 2v29 on the supported boards. @types/espruino is not loaded here: it describes 1v95 on
// every board at once, and a global that it declares cannot be hidden from an editor.
// A member that is declared here keeps its long name in the library too, which costs memory.
/* eslint-disable @typescript-eslint/no-explicit-any */
/// <reference path="./firmware/system.d.ts" />
/// <reference path="./firmware/pins.d.ts" />
/// <reference path="./firmware/buses.d.ts" />
/// <reference path="./firmware/bluetooth.d.ts" />
/// <reference path="./firmware/modules.d.ts" />
/// <reference path="./firmware/network.d.ts" />
/// <reference path="./firmware/graphics.d.ts" />

/** The board that the bundle is built for. The compiler puts the text in its place. */
declare const __BOARD__: import("../modules/board/names.ts").BoardName;

/** Names for the shapes that the firmware takes and gives. Types only. */
declare namespace Espruino {
  /** A pin such as `D4`, or its GPIO number. */
  type PinLike = Pin | number;

  /** Anything that the firmware can walk as bytes. */
  type Data =
    | number
    | string
    | ArrayBufferLike
    | ArrayLike<number>
    | readonly Data[]
    | { data: Data; count: number }
    | { callback: () => Data };

  /** A buffer from the firmware. Its bytes can be read by index. */
  type Received = ArrayBuffer & ArrayLike<number>;

  /** The event methods of a firmware object. `Events` maps each name to its arguments. */
  interface Emitter<Events> {
    /** Calls `listener` at each event, after the running code has returned. */
    on<Name extends EventName<Events>>(event: Name, listener: Listener<Events, Name>): void;
    /** Undoes `on`. */
    removeListener<Name extends EventName<Events>>(
      event: Name,
      listener: Listener<Events, Name>,
    ): void;
    /** Removes the listeners of one event, or of all. */
    removeAllListeners(event?: string): void;
    /** Queues an event with up to four arguments. */
    emit(event: string, ...args: unknown[]): void;
  }

  /** A known event's name, or one of the program's own. */
  type EventName<Events> = (keyof Events & string) | (string & {});

  type Listener<Events, Name> = Name extends keyof Events
    ? (...args: Events[Name] & unknown[]) => void
    : (...args: any[]) => void;
}

import type { Emit, Listen } from "../board/events.ts";
import { advertise, secureRadio } from "../board/radio.ts";
import { robotError } from "../support/errors.ts";
import { addScanListener, removeScanListener, type ScanListener } from "./scanner.ts";

/** Settings of a {@link BLEHandler}. */
export interface BLEHandlerOptions {
  /** Keeps the last 200 bytes of link events and `info` messages for `printLog`. */
  debug?: boolean;
  /**
   * Reboots the hub when the firmware's Bluetooth client jams, which nothing else cures. The
   * program must be stored in flash to start again. By default a hub restarts only if it has an
   * `RCTransmitter` and no motor or servo. Any other just reports the jam.
   */
  restartOnJam?: boolean;
  /** Leaves the firmware's open Wi-Fi access point running. Default false. */
  keepAccessPoint?: boolean;
  /** Lets anyone who connects take the console, and with it the UART's data. Default false. */
  remoteConsole?: boolean;
}

/** The events of a {@link BLEHandler}, with their arguments. */
export interface BLEHandlerEvents {
  /** The firmware's client is stuck: no outgoing link can be made until a restart. */
  jam: [message: string];
}

const LOG_BYTES = 200;
const MAX_ADVERTISING_BYTES = 31;

let firstHandler: BLEHandler | undefined;

/** The hub's Bluetooth radio. Links share the first handler made, unless they are given one. */
export class BLEHandler {
  /** Adds a listener. */
  declare readonly on: Listen<BLEHandlerEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<BLEHandlerEvents>;
  /** @internal */
  declare readonly emit: Emit<BLEHandlerEvents>;
  /** @internal */
  readonly restartsOnJam?: boolean;
  /** Undefined unless `debug` is set. */
  private log?: string;
  private scanListener?: ScanListener;
  private advertising?: boolean;

  constructor(options: BLEHandlerOptions = {}) {
    if (options.debug) this.log = "";
    this.restartsOnJam = options.restartOnJam;
    secureRadio(options);
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the hub has one radio
    if (!firstHandler) firstHandler = this;
  }

  /** Adds a line to the debug log, if `debug` is set. */
  info(...messages: unknown[]): void {
    if (this.log === undefined) return;
    const log = this.log + messages.join(" ") + "\n";
    this.log = log.length > LOG_BYTES ? log.substr(log.length - LOG_BYTES) : log;
  }

  /** Prints the debug log and clears it. */
  printLog(): void {
    if (!this.log) return;
    console.log(this.log.slice(0, -1));
    this.log = "";
  }

  /**
   * Advertises a packet from `advertisingPayload` while no central is connected.
   * @param intervalMs Default 100. Espruino 2v29 on ESP32 ignores it and takes 20 to 40 ms.
   */
  advertise(payload: Uint8Array, intervalMs?: number): void {
    if (!(payload.length > 0 && payload.length <= MAX_ADVERTISING_BYTES)) {
      throw robotError(
        "argument",
        `BLEHandler: a packet holds 1 to 31 bytes, not ${payload.length}.`,
      );
    }
    this.advertising = true;
    advertise(payload, intervalMs);
  }

  /** Passes every advertising packet heard to `listener`, until `stopScan` or the next `scan`. */
  scan(listener: ScanListener): void {
    this.stopScan();
    this.scanListener = listener;
    addScanListener(listener);
  }

  /** Ends `scan`. A central that is looking for its peer goes on. */
  stopScan(): void {
    if (this.scanListener) removeScanListener(this.scanListener);
  }

  /** Ends what `scan` and `advertise` began. Links have their own `close()`. */
  close(): void {
    this.stopScan();
    if (this.advertising) advertise();
    this.advertising = false;
  }
}

/** The handler for a link that was given none. If the program has made none, the defaults apply. */
export function sharedHandler(): BLEHandler | undefined {
  if (!firstHandler) secureRadio();
  return firstHandler;
}

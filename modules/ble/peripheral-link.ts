import { toByteArray } from "../board/bytes.ts";
import type { Emit } from "../board/events.ts";
import { IS_NRF52 } from "../board/family.ts";
import {
  advertise,
  advertiseAs,
  hasIncomingLink,
  listenToUartService,
  stopListeningToUartService,
  writeToUartService,
  type UartServiceListener,
} from "../board/radio.ts";
import { stopTimer } from "../support/timers.ts";
import { allowList } from "./address.ts";
import { checkName, type AdvertisedName } from "./advertised-name.ts";
import { Link, type LinkEvents, type LinkOptions, type LinkOwner } from "./link.ts";
import { DEFAULT_NAME, NOTIFICATION_BYTES, uartAdvertisement } from "./uart-service.ts";

/** Settings of the end of a link that advertises and waits. */
export interface PeripheralOptions extends LinkOptions {
  /** The name to advertise, at most 8 bytes. Default "robot". */
  name?: AdvertisedName;
  /**
   * The only addresses to listen and talk to, such as `"aa:bb:cc:dd:ee:ff"`. Default: anyone. The
   * firmware cannot drop a stranger, so the link stays taken until the stranger leaves.
   */
  allow?: string[];
}

/** The events of the end of a link that advertises, with their arguments. */
export interface PeripheralEvents extends LinkEvents {
  /** A central that `allow` does not list has connected, and is being ignored. */
  rejected: [address: string];
}

type PeripheralOwner = LinkOwner & { /** @internal */ readonly emit: Emit<PeripheralEvents> };

/** What the protocol on a link allows. */
export interface LinkProtocol {
  /** @internal Bytes that the central ignores. They keep the link to one that does not pair. */
  keepAlive?: string;
  /** @internal Each packet outdates the last, so one that overtakes the connect event may be lost. */
  newestOnly?: boolean;
}

/** The firmware drops notifications silently when they come faster than the link takes them. */
const PACKET_GAP_MS = 10;
/** How long output waits for a sign that a new central is listening. */
const DISCOVERY_MS = 2000;
/** When pairing fails, an ESP32 drops the link unless it sends something within 3 s. */
const KEEP_ALIVE_MS = 1500;
/** Enough for a minute: the stack waits 30 s for the central's answer, and again for its user's. */
const KEEP_ALIVES = 42;
/** The controller's code for a link that this end has ended, which no program on an ESP32 can do. */
const ENDED_HERE = 0x16;

/** The peripheral's end of a link, on the firmware's own Nordic UART service. */
export class PeripheralLink extends Link {
  private readonly allowed?: string[];
  private readonly keepAlive?: string;
  private readonly listener: UartServiceListener;
  /** Whether the newest central may be heard. It outlasts the link, for the central's last bytes. */
  private trusted = false;
  private awaitingListener = false;
  /** Nothing is sent while it runs. */
  private holdTimer = 0;
  private keepAliveTimer = 0;
  private keepAlivesLeft = 0;

  constructor(
    owner: PeripheralOwner,
    part: string,
    options: PeripheralOptions,
    protocol: LinkProtocol = {},
  ) {
    const name = checkName(part, options.name ?? DEFAULT_NAME);
    const allowed = options.allow && allowList(part, options.allow);
    super(owner, part, "peripheral", options);
    this.allowed = allowed;
    this.keepAlive = protocol.keepAlive;
    this.listener = this.makeListener();
    listenToUartService(this.listener, !protocol.newestOnly);
    advertiseAs(name, toByteArray(uartAdvertisement(name)));
    // A central that connected before the program started gave no event. Its address is unknown.
    if (hasIncomingLink()) Promise.resolve("").then(this.listener.onLink);
  }

  /** @internal */
  shut(): void {
    if (this.closed) return;
    stopListeningToUartService(this.listener);
    this.trusted = false;
    this.holdTimer = stopTimer(this.holdTimer);
    this.keepAliveTimer = stopTimer(this.keepAliveTimer);
    this.release();
    advertise();
  }

  protected pump(): void {
    const packet =
      !this.holdTimer && this.outbox && this.outbox.begin().substr(0, NOTIFICATION_BYTES);
    if (!packet) return;
    writeToUartService(packet);
    this.outbox!.markSent(packet.length);
    this.hold(PACKET_GAP_MS);
  }

  /** Apart from the constructor, whose options these functions would otherwise keep in memory. */
  private makeListener(): UartServiceListener {
    return {
      onLink: (address) => this.admit(address),
      onUnlink: (reason) => {
        this.setPeer();
        if (!IS_NRF52 && reason === ENDED_HERE) {
          this.warn(
            "the firmware dropped a central that did not pair. Accept pairing, or set keepAlive.",
          );
        }
      },
      onBytes: (bytes) => {
        if (this.awaitingListener) this.hold(0);
        if (this.trusted) this.owner.takeBytes(bytes);
      },
    };
  }

  private admit(address: string): void {
    if (this.closed || (this.connected && !address)) return;
    this.trusted = !this.allowed || this.allowed.indexOf(address) >= 0;
    if (!this.trusted) {
      // A broadcasting ESP32 lets in a second central, whose bytes look like the first one's.
      this.setPeer();
      (this.owner as PeripheralOwner).emit("rejected", address);
      return;
    }
    if (this.connected) return;
    this.hold(DISCOVERY_MS);
    this.awaitingListener = true;
    if (!IS_NRF52 && this.keepAlive) {
      stopTimer(this.keepAliveTimer);
      this.keepAlivesLeft = KEEP_ALIVES;
      this.keepAliveTimer = setInterval(() => this.sendKeepAlive(), KEEP_ALIVE_MS);
    }
    this.setPeer(address);
  }

  private hold(ms: number): void {
    stopTimer(this.holdTimer);
    this.awaitingListener = false;
    this.holdTimer = setTimeout(() => {
      this.holdTimer = 0;
      this.awaitingListener = false;
      this.pump();
    }, ms);
  }

  private sendKeepAlive(): void {
    this.keepAlivesLeft--;
    if (!this.keepAlivesLeft || !this.connected)
      this.keepAliveTimer = stopTimer(this.keepAliveTimer);
    // During a hold the hub has just sent something, or is answering the central's discovery.
    if (this.holdTimer || !this.connected) return;
    writeToUartService(this.keepAlive!);
    this.hold(PACKET_GAP_MS);
  }
}

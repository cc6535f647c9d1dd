import { releaseService } from "../../board/connect.ts";
import { IS_NRF52 } from "../../board/family.ts";
import { onCancel } from "../../helpers/cancel.ts";
import { robotError, type ErrorCode, type RobotError } from "../../support/errors.ts";
import { rejectLater, resolveLater } from "../../support/later.ts";
import type { CentralLink } from "../central-link.ts";
import type { Gatt } from "../connection.ts";
import { isJammed, queueTask } from "../task-queue.ts";

/** The firmware's object for a peer's characteristic. It is good for one link. */
export type Remote = BluetoothRemoteGATTCharacteristic;
type Service = BluetoothRemoteGATTService;

/** Names the owner in messages. */
export const PART = "BLEDevice";
const MAX_REQUESTS = 16;

/** An error of a {@link BLEDevice}. */
export function deviceError(code: ErrorCode, problem: string): Error {
  return robotError(code, `${PART}: ${problem}.`);
}

/** Makes the calls that a program asks of its peer, one request at a time. */
export class GattClient {
  /** @internal Counts the links, so that nothing meant for one is done on the next. */
  linkNumber = 0;
  /** Each starts a request. The first is under way. */
  private readonly requests: (() => void)[] = [];

  constructor(private readonly link: CentralLink) {}

  /**
   * @internal Runs `work` after the requests before it. Cancelling takes it back, unless it has
   * begun, and resolves with `cancelled`.
   * @param outlastsLink Whether the loss of the link also gives `cancelled`, and no error.
   */
  request<Result>(
    work: () => Promise<Result>,
    cancelled: Result,
    outlastsLink = false,
  ): Promise<Result> {
    const requests = this.requests;
    if (!this.link.connected) return rejectLater(deviceError("absent", "it is not connected"));
    if (requests.length === MAX_REQUESTS) {
      return rejectLater(deviceError("overflow", "16 calls are waiting. Await each one"));
    }
    const linkNumber = this.linkNumber;
    let start: () => void;
    let settle: (result: Result) => void;
    const outcome = new Promise<Result>((resolve, reject) => {
      settle = resolve;
      start = () => {
        const done = linkNumber === this.linkNumber ? work() : rejectLater(this.linkLoss());
        const fail = (error: RobotError): void =>
          outlastsLink && error.code === "unplugged" ? resolve(cancelled) : reject(error);
        done.then(resolve, fail).then(() => this.startNext());
      };
    });
    if (requests.push(start!) === 1) start!();
    return onCancel(outcome, () => {
      const index = requests.indexOf(start);
      if (index > 0) requests.splice(index, 1);
      settle(cancelled);
    });
  }

  /**
   * @internal Makes one firmware call on the present link, when the firmware is free for it.
   * @param advice Gives the likely cause, should the firmware refuse the call.
   */
  call<Result>(
    begin: (gatt: Gatt) => Promise<Result>,
    advice = "Try again",
  ): Promise<Result | undefined> {
    const linkNumber = this.linkNumber;
    // A call on a dead link would jam the firmware, and an ESP32 reports success for one cut short.
    const isUp = (): boolean =>
      linkNumber === this.linkNumber && !!this.link.gatt?.connected && !isJammed();
    return new Promise((resolve, reject) => {
      queueTask<Result>({
        client: this.link,
        begin: () => (isUp() ? begin(this.link.gatt!) : undefined),
        finish: (result, succeeded) => {
          if (!isUp()) reject(this.linkLoss());
          else if (succeeded) resolve(result);
          else reject(deviceError("refused", "the call failed. " + advice));
        },
      });
    });
  }

  /** @internal The characteristics of `service`, or with a UUID that one. Null if an ESP32 cannot tell. */
  characteristicsOf<Found>(service: Service, uuid?: string): Promise<Found | null | undefined> {
    return this.call<unknown>(() => {
      // An ESP32 crashes when it searches a service that is empty.
      if (service.start_handle === service.end_handle) return resolveLater(undefined);
      try {
        return uuid ? service.getCharacteristic(uuid) : service.getCharacteristics();
      } catch {
        // On an ESP32 this call, unlike the others, frees the slot before it throws.
        return IS_NRF52 ? rejectLater(undefined) : resolveLater(null);
      }
    }) as Promise<Found | null | undefined>;
  }

  /** @internal Rejects if the peer lacks it. */
  find(serviceId: string, uuid: string): Promise<Remote> {
    return this.call((gatt) => gatt.getPrimaryService(serviceId))
      .then((service) => {
        if (!service) throw deviceError("absent", `it has no service ${serviceId}. Try discover()`);
        return this.characteristicsOf<Remote>(service, uuid);
      })
      .then((remote) => {
        if (remote === null) {
          throw deviceError("unsupported", `${uuid} has a description, so an ESP32 cannot use it`);
        }
        if (!remote)
          throw deviceError("absent", `it has no characteristic ${uuid}. Try discover()`);
        releaseService(remote, this.link.gatt!);
        return remote;
      });
  }

  private linkLoss(): Error {
    return deviceError("unplugged", "the link was lost. Check that it is on and in range");
  }

  private startNext(): void {
    this.requests.shift();
    if (this.requests.length) this.requests[0]();
  }
}

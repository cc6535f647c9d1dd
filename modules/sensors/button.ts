import { ContactPin } from "../board/contact.ts";
import type { Emit, Listen } from "../board/events.ts";
import type { InputPin } from "../board/pins.ts";
import { nowSeconds } from "../board/seconds.ts";
import { onCancel } from "../helpers/cancel.ts";
import { checkRange } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { rejectLater } from "../support/later.ts";
import { stopTimer } from "../support/timers.ts";

/** The wiring and settings of a {@link Button}. */
export interface ButtonOptions {
  /** What it connects its pin to. Default `"ground"`. */
  to?: "ground" | "supply";
  /** True if the button's board has its own resistor, so that the chip's is left off. Default false. */
  ownResistor?: boolean;
  /** How long it must be steady before a change counts, from 1 to 1000 ms. Default 20. */
  debounceMs?: number;
}

/** Settings of a wait for a {@link Button}. */
export interface ButtonWaitOptions {
  /** How long to wait, in ms. Default: for ever. */
  timeoutMs?: number;
}

/** The events of a {@link Button}, with their arguments. */
export interface ButtonEvents {
  /** It has been pressed. */
  press: [];
  /** It has been let go, after this many ms. */
  release: [heldMs: number];
}

interface Waiter {
  isForPress: boolean;
  finish(hasCome: boolean): void;
}

const PART = "Button";
const MAX_WAITING = 16;
/** A loop that gives up a wait begins the next within this time, and must miss no press between. */
const BETWEEN_WAITS_SECONDS = 0.2;

/** A push button or a bumper's switch. It ignores the bouncing of its contacts, and spikes. */
export class Button {
  /** Adds a listener. */
  declare readonly on: Listen<ButtonEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<ButtonEvents>;
  /** @internal */
  declare readonly emit: Emit<ButtonEvents>;
  private readonly pin: ContactPin;
  private readonly debounceSeconds: number;
  private readonly isHighWhenPressed: boolean;
  private isPressed: boolean;
  /** What the last edge left the pin as, and when it came, in seconds. */
  private seemsPressed: boolean;
  private edgeAt: number;
  private pressedAt: number;
  private timer = 0;
  private waiters: Waiter[] = [];
  /** When a wait for a press was last given up, and whether a press since then has gone to none. */
  private gaveUpAt = -Infinity;
  private hasMissedPress = false;
  private closed = false;

  constructor(pin: InputPin, options: ButtonOptions = {}) {
    this.debounceSeconds =
      checkRange(PART + ": debounceMs", options.debounceMs ?? 20, 1, 1000) / 1000;
    this.isHighWhenPressed = options.to === "supply";
    const pull = this.isHighWhenPressed ? "down" : "up";
    this.pin = new ContactPin(PART, pin, options.ownResistor ? "none" : pull, (isHigh, time) =>
      this.noteEdge(isHigh === this.isHighWhenPressed, time),
    );
    this.isPressed = this.pin.isHigh() === this.isHighWhenPressed;
    this.seemsPressed = this.isPressed;
    this.edgeAt = nowSeconds();
    this.pressedAt = this.edgeAt;
  }

  /** Whether it is held down. */
  pressed(): boolean {
    return this.isPressed;
  }

  /** Resolves with true at the next press, or with false if the time runs out or it is cancelled. */
  waitForPress(options: ButtonWaitOptions = {}): Promise<boolean> {
    return this.waitFor(true, options);
  }

  /** Resolves with true once it is not held down, or with false as `waitForPress` does. */
  waitForRelease(options: ButtonWaitOptions = {}): Promise<boolean> {
    return this.waitFor(false, options);
  }

  /** Ends every wait with false, and frees the pin. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.timer = stopTimer(this.timer);
    this.pin.release();
    this.waiters.forEach((waiter) => waiter.finish(false));
  }

  private waitFor(isForPress: boolean, options: ButtonWaitOptions): Promise<boolean> {
    const timeoutMs = checkRange(PART + ": timeoutMs", options.timeoutMs ?? Infinity, 0, Infinity);
    if (this.closed) return rejectLater(robotError("closed", PART + ": it is closed."));
    if (this.waiters.length >= MAX_WAITING) {
      return rejectLater(robotError("overflow", PART + ": 16 tasks are waiting. Await each wait."));
    }
    let isOver = isForPress ? this.keepsMissedPress() : !this.isPressed;
    let timer = 0;
    let settle: (hasCome: boolean) => void;
    const waited = new Promise<boolean>((resolve) => {
      settle = resolve;
    });
    const finish = (hasCome: boolean): void => {
      timer = stopTimer(timer);
      this.waiters = this.waiters.filter((waiter) => waiter.finish !== finish);
      settle(hasCome);
      if (hasCome) isOver = true;
      if (!isForPress) return;
      this.hasMissedPress = isOver && !hasCome;
      this.gaveUpAt = hasCome ? -Infinity : nowSeconds();
    };
    const expire = (): void => {
      timer = 0;
      finish(isOver);
    };
    if (isOver || timeoutMs < Infinity) timer = setTimeout(expire, isOver ? 0 : timeoutMs);
    this.waiters.push({ isForPress, finish });
    // Until then a cancel gives the press back, as it can come in the very pass that ends a race.
    waited.then(() => {
      isOver = false;
    });
    return onCancel(waited, () => finish(false));
  }

  private keepsMissedPress(): boolean {
    return this.hasMissedPress && nowSeconds() - this.gaveUpAt < BETWEEN_WAITS_SECONDS;
  }

  /** Edges wait in a queue while the hub is busy, so their own times tell how long each level lasted. */
  private noteEdge(seemsPressed: boolean, time: number): void {
    if (time - this.edgeAt >= this.debounceSeconds) this.accept();
    this.seemsPressed = seemsPressed;
    this.edgeAt = time;
    if (!this.timer) this.timer = setTimeout(() => this.review(), 1000 * this.debounceSeconds);
  }

  private review(): void {
    const time = nowSeconds();
    const leftSeconds = this.edgeAt + this.debounceSeconds - time;
    const isClosed = this.pin.isHigh() === this.isHighWhenPressed;
    this.timer = 0;
    // An edge can be lost, in a write to Storage or from a full queue.
    if (isClosed !== this.seemsPressed) this.noteEdge(isClosed, time);
    else if (leftSeconds <= 0 || leftSeconds > this.debounceSeconds) this.accept();
    else this.timer = setTimeout(() => this.review(), 1000 * leftSeconds);
  }

  private accept(): void {
    const isPressed = this.seemsPressed;
    if (isPressed === this.isPressed) return;
    this.isPressed = isPressed;
    if (isPressed) {
      this.pressedAt = this.edgeAt;
      this.hasMissedPress = true;
      this.emit("press");
    } else this.emit("release", Math.round(1000 * (this.edgeAt - this.pressedAt)));
    this.waiters.forEach((waiter) => waiter.isForPress === isPressed && waiter.finish(true));
  }
}

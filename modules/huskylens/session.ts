import type { I2cBus } from "../board/i2c.ts";
import type { ByteStream } from "../board/serial.ts";
import { now } from "../board/time.ts";
import { report } from "../support/report.ts";
import { checkRange } from "../support/checks.ts";
import { type SensorError } from "../support/sensor-errors.ts";
import { I2cDevice } from "../board/i2c-device.ts";
import { isI2c } from "../support/sensor-link.ts";
import { stopTimer } from "../support/timers.ts";
import { RequestQueue, type Request } from "../support/request-queue.ts";
import { Exchange, IDLE_MS, OVER, printBytes } from "./exchange.ts";
import { adviceOnModel, explainFailure } from "./explain.ts";
import { BLOCKS, BOTH, type Lists, type Protocol, type Reply } from "./protocol.ts";
import type { Picture, Query } from "./results.ts";

/** Settings of a HuskyLens. */
export interface HuskyLensOptions {
  /**
   * How long to wait for each frame of a reply, in ms. Default 100 for HuskyLens 1, and 200 more
   * on UART. HuskyLens 2 is asked again after 500, and then has 5000.
   * Commands that may use the SD card get at least 5000.
   */
  timeoutMs?: number;
  /** The most results that a picture may hold. With more, the request fails. Default 50. */
  maxResults?: number;
  /** HuskyLens 2: how long a model takes to load after a change of algorithm, in ms. Default 5000. */
  switchMs?: number;
  /** Prints the bytes that are sent and received. */
  debug?: boolean;
}

/** A request to the camera: for a picture (`query`), a command (`encode`), or else only a knock. */
export interface Command extends Request {
  /** @internal */
  query?: Query;
  /** @internal */
  lists?: Lists;
  /** @internal Called when the generation is known. */
  encode?(protocol: Protocol): string;
  /** @internal Turns the acknowledgement into the promise's value. */
  decode?(protocol: Protocol, answer: string): unknown;
  /** @internal The camera may need seconds to answer. */
  slow?: boolean;
  /** @internal It makes HuskyLens 2 load a model. */
  switches?: boolean;
  /** @internal Knocking goes on until this time. */
  until?: number;
  /** @internal A knock that looks for a restart, and then sets the camera up again. */
  watches?: boolean;
}

/** A way to find a camera. */
export interface Probe {
  protocol: Protocol;
  knock: string;
  /** Whether something else is at the address, which the knock could harm. Not for the first. */
  unsafe?(device: I2cDevice): boolean;
}

/** The ways to find a camera of one generation. */
export function probesFor(protocol: Protocol): Probe[] {
  return protocol.knocks().map((knock) => ({ protocol, knock }));
}

const SLOW_MS = 5000;
/** The firmware fetches serial bytes every 100 ms, and a frame takes time at 9600 baud. */
const SERIAL_MS = 200;
/** How long a reply that has been given up is left to arrive, before another kind is asked for. */
const LATE_MS = 1000;
const KNOCK_ROUNDS = 2;
/** The pause between rounds of knocks at a camera that is still starting. */
const KNOCK_GAP_MS = 100;
const PICTURE_TRIES = 2;
const MOST_IDLE_READS = 8;
/** A shorter beat would mostly find the last picture still under way, in ms. */
const SHORTEST_BEAT_MS = 20;
/** A camera is silent for seconds as it starts. Looking this often, in ms, cannot miss that. */
const WATCH_MS = 500;

/** A count of frames that has fallen by more than this has gone round, at 65,536. */
const MOST_FRAMES_APART = 30000;

/**
 * The queue of requests to one camera. A knock comes before the first, and after any failure: it
 * tells a lost camera from a lost reply, and its answer marks the end of whatever came late.
 */
export class Session extends RequestQueue<Command> {
  private readonly exchange: Exchange;
  /** How many reads of the present reply have found nothing. */
  private idleReads = 0;
  private exchanging = false;
  /** Whether the camera is known to be there. */
  private linked = false;
  /** The last request, if it brought a picture at the first try. Its frame can be sent again. */
  private repeatable?: Command;
  private readonly device?: I2cDevice;
  private readonly onBytes?: (bytes: string) => void;
  private probe!: Probe;
  /** A request for a picture whose reply may yet come. */
  private owed?: string;
  /** Whether a knock has met bytes that were no answer. */
  private garbled?: boolean;
  private knocks = 0;
  private tries = 0;
  private failure?: SensorError;
  /** While a model loads, the request has succeeded but is not yet resolved. */
  private loading?: boolean;
  /** The frame that chose the algorithm, which a restart loses. */
  private choice?: string;
  /** Whether the camera may have restarted since that choice. */
  private restarted?: boolean;
  private lastFrame = 0;
  private watcher?: number;
  /** Whether the camera has been asked anything since the watcher last looked. */
  private wasAsked = false;

  constructor(
    owner: object,
    private readonly link: I2cBus | ByteStream,
    private probes: Probe[],
    private readonly options: HuskyLensOptions,
  ) {
    super("HuskyLens", owner);
    checkRange("HuskyLens: timeoutMs", options.timeoutMs ?? 1, 1, 60000);
    checkRange("HuskyLens: switchMs", options.switchMs ?? 0, 0, 60000);
    checkRange("HuskyLens: maxResults", options.maxResults ?? 1, 1, 1000);
    if (isI2c("HuskyLens", link)) {
      this.device = new I2cDevice("HuskyLens", link, probes[0].protocol.i2cAddress);
    }
    this.exchange = new Exchange(this.device, link as ByteStream, options.debug);
    if (this.device) return;
    this.onBytes = (bytes) => {
      if (!this.active || !this.exchanging) return;
      this.exchange.heard = true;
      if (options.debug) printBytes("<", bytes);
      this.exchange.feed(bytes);
      this.stepAfter(0);
    };
    (link as ByteStream).on("data", this.onBytes);
  }

  override close(): void {
    super.close();
    this.watcher = stopTimer(this.watcher);
    if (this.onBytes) (this.link as ByteStream).removeListener("data", this.onBytes);
  }

  protected step(command: Command, first: boolean): void {
    this.wasAsked = true;
    if (first && this.repeats(command)) this.askQuickly();
    else this.work(command, first);
  }

  /** One beat of a poll that is all there is to do. Any other request ends the beat. */
  private readonly pollQuickly = (): void => {
    if (this.active) return;
    this.active = this.polled;
    this.askQuickly();
  };

  /** Sends the last request again. The reads have timers of their own, as `timer` may hold the beat. */
  private askQuickly(): void {
    this.exchange.picture = undefined;
    this.idleReads = 0;
    if (this.device!.attempt(this.exchange.frame)) setTimeout(this.readQuickly, IDLE_MS);
    else this.stepAfter(0);
  }

  /** Reads the reply to a repeated request, and leaves anything unusual to `work`. */
  private readonly readQuickly = (): void => {
    if (!this.active) return;
    const picture = this.probe.protocol.readQuickly!(this.device!, this.exchange);
    if (!picture) this.readOn(this.exchange.oddRead);
    else if (this.timer && picture.frame! >= this.lastFrame) {
      this.lastFrame = picture.frame!;
      this.endBeat(picture);
    } else this.endPicture(this.active, picture);
  };

  private readOn(oddRead: Reply["oddRead"]): void {
    if (oddRead === undefined) setTimeout(this.readQuickly, 0);
    else this.takeOddRead(oddRead || undefined);
  }

  private takeOddRead(bytes: Uint8Array | undefined): void {
    const isIdle = !bytes || bytes[0] === 0 || bytes[0] === 255;
    this.idleReads++;
    if (isIdle && !this.exchange.picture && this.idleReads < MOST_IDLE_READS) {
      setTimeout(this.readQuickly, IDLE_MS);
      return;
    }
    this.repeatable = undefined;
    this.exchanging = true;
    this.exchange.resume(bytes);
    this.stepAfter(0);
  }

  private work(command: Command, first: boolean): void {
    if (!this.exchanging && !this.begin(command, first)) return;
    const waitMs = this.exchange.advance();
    if (waitMs !== OVER) return this.stepAfter(waitMs);
    this.exchanging = false;
    if (!this.linked) this.endKnock(command);
    else if (!this.exchange.isWhole()) this.retry(command);
    else if (!command.query || this.exchange.refusal) this.endCommand(command);
    else {
      if (this.exchange.room < 0) {
        throw this.fault("overflow", "it sees too many things. Raise maxResults, or ask by id.");
      }
      this.exchange.room = this.options.maxResults || 50;
      if (this.canBeQuick() && !this.tries) this.repeatable = command;
      this.endPicture(command, this.exchange.picture!);
    }
  }

  private canBeQuick(): boolean {
    return !!this.device && !!this.probe.protocol.readQuickly && !this.options.debug;
  }

  /** Whether `command` asks for just what the last one got. That saves most of a request's work. */
  private repeats(command: Command): boolean {
    const last = this.repeatable;
    if (command === last) return true;
    if (!last || !command.query || command.lists !== last.lists) return false;
    const query = command.query;
    const before = last.query!;
    return (
      query.id === before.id &&
      query.learned === before.learned &&
      query.algorithm === before.algorithm
    );
  }

  /**
   * Prepares the request or, if the camera is not known to be there, the next knock. Returns false
   * if it has done something else instead.
   */
  private begin(command: Command, first: boolean): boolean {
    this.repeatable = undefined;
    if (first) {
      this.knocks = 0;
      this.tries = 0;
      this.failure = undefined;
      this.garbled = false;
      if (!command.query && !command.encode) this.linked = false;
    }
    if (this.loading) {
      this.loading = false;
      this.succeed();
      return false;
    }
    const linked = this.linked;
    if (linked && this.restarted && this.choice && !command.switches) {
      this.restore(this.choice);
      return false;
    }
    const protocol = (linked ? this.probe : this.nextProbe()).protocol;
    const query = linked ? command.query : undefined;
    let frame = this.probe.knock;
    if (query) frame = protocol.resultsFrame(query, command.lists!);
    else if (linked) frame = command.encode!(protocol);
    if (query && this.owed && frame !== this.owed) {
      // A late reply for one id would pass for all that there is to see.
      this.owed = undefined;
      this.linked = false;
      this.stepAfter(LATE_MS);
      return false;
    }
    const exchange = this.exchange;
    exchange.expect(protocol, this.options.maxResults || 50, query);
    exchange.open(frame, this.timeoutFor(command, protocol));
    exchange.wantsPicture = !!query;
    exchange.isSlow = linked && !!command.slow;
    exchange.drain = !linked;
    exchange.trusting = this.tries > 0;
    this.exchanging = !(first && query && !this.owed && this.canBeQuick());
    if (!this.exchanging) {
      this.repeatable = command;
      this.askQuickly();
    }
    return this.exchanging;
  }

  private timeoutFor(command: Command, protocol: Protocol): number {
    const usualMs = this.options.timeoutMs || protocol.replyMs + (this.device ? 0 : SERIAL_MS);
    if (this.linked && command.slow) return Math.max(usualMs, SLOW_MS);
    if (this.options.timeoutMs || !protocol.slowestReplyMs) return usualMs;
    const isLastTry = this.linked
      ? !command.query || this.tries > 0
      : this.knocks > this.probes.length * (KNOCK_ROUNDS - 1);
    if (!isLastTry) return usualMs;
    // A robot that steers by the poll must not go on for seconds without being told.
    if (this.seen) this.reportPollFault(this.fault("timeout", "its reply is late."));
    return protocol.slowestReplyMs;
  }

  private restore(choice: string): void {
    report(
      this.owner!,
      "reset",
      "HuskyLens: it has restarted or lost contact, and is set up again. Check its power.",
    );
    this.restarted = false;
    this.interruptWith({
      encode: () => choice,
      reject: (error) => report(this.owner!, "error", error),
      slow: true,
      switches: true,
    });
  }

  private nextProbe(): Probe {
    do {
      this.probe = this.probes[this.knocks % this.probes.length];
      this.knocks++;
      if (this.device) this.device.address = this.probe.protocol.i2cAddress;
    } while (this.probe.unsafe && this.probe.unsafe(this.device!));
    return this.probe;
  }

  private endKnock(command: Command): void {
    const exchange = this.exchange;
    const protocol = this.probe.protocol;
    if (exchange.isWhole()) {
      this.seen = true;
      if (exchange.refusal) throw this.fault("refused", "it refused the knock. Restart it.");
      if (protocol.greeted) protocol.greeted(exchange.answer!);
      this.probes = [{ protocol, knock: this.probe.knock }];
      this.linked = true;
      this.knocks = 0;
      const mustRestore = command.watches && this.restarted;
      if (!command.query && !command.encode && !mustRestore) {
        return this.succeed(protocol.generation);
      }
      // A command may have been carried out, so only a request for a picture is repeated.
      if (this.failure && !(command.query && this.tries < PICTURE_TRIES)) throw this.failure;
    } else {
      if (exchange.heard) this.garbled = true;
      if (this.knocks >= this.probes.length * KNOCK_ROUNDS) {
        this.restarted = true;
        const isStillWanted = command.resolve && now() < command.until!;
        if (!isStillWanted) throw this.explainSilence();
        this.knocks = 0;
        return this.stepAfter(KNOCK_GAP_MS);
      }
    }
    this.stepAfter(0);
  }

  private retry(command: Command): void {
    this.failure = explainFailure(this.exchange, !this.device);
    this.linked = false;
    this.tries++;
    if (command.query && !this.exchange.picture) this.owed = this.exchange.frame;
    // The wait for such a reply is long enough to hide a restart.
    const hasWaitedLong = command.slow || (!command.query && this.probe.protocol.slowestReplyMs);
    if (hasWaitedLong && !this.exchange.heard) this.restarted = true;
    this.stepAfter(0);
  }

  private endPicture(command: Command, picture: Picture): void {
    // HuskyLens 1 counts its frames from the moment that it starts.
    const framesBack = this.lastFrame - picture.frame!;
    this.lastFrame = picture.frame!;
    if (framesBack > 0 && framesBack < MOST_FRAMES_APART && this.choice) {
      this.restarted = true;
      this.stepAfter(0);
    } else if (this.pollMs >= SHORTEST_BEAT_MS && this.repeatable && this.isOnlyPolling()) {
      this.beginBeat(picture, this.pollQuickly);
    } else if (command.lists === BOTH) this.succeed(picture);
    else this.succeed(command.lists === BLOCKS ? picture.blocks : picture.arrows);
  }

  private endCommand(command: Command): void {
    const protocol = this.probe.protocol;
    this.repeatable = undefined;
    if (command.switches) this.restarted = false;
    if (this.exchange.refusal) throw this.fault("refused", this.exchange.refusal);
    const value = command.decode && command.decode(protocol, this.exchange.answer!);
    if (!command.switches) return this.succeed(value);
    this.choice = this.exchange.frame;
    this.lastFrame = 0;
    // An arrow function would keep `command` in memory, and with it the task that waits for it.
    this.watcher ||= setInterval(this.watch.bind(this), WATCH_MS);
    if (protocol.generation === 1) return this.succeed();
    this.loading = true;
    this.stepAfter(this.options.switchMs ?? SLOW_MS);
  }

  /** Looks for the silence of a restart, about once a second, while the program asks too seldom. */
  private watch(): void {
    if (this.active || (this.polled && this.pollMs <= WATCH_MS)) return;
    if (this.wasAsked) this.wasAsked = false;
    // The program hears of a lasting fault when it next asks for something.
    else this.ask({ watches: true }).catch(() => {});
  }

  private explainSilence(): SensorError {
    if (this.exchange.busy) return this.fault("timeout", "it stays busy. Restart it.");
    const device = this.device;
    const first = this.probes[0].protocol;
    const last = this.probes[this.probes.length - 1].protocol;
    let where = "the serial port";
    let advice = "Check TX, RX, power and the baud rate.";
    if (device) {
      where = "I2C 0x" + first.i2cAddress.toString(16);
      if (last !== first) where += " or 0x" + last.i2cAddress.toString(16);
      advice = device.advice();
    }
    advice += " See also Protocol Type in the camera's settings, and timeoutMs.";
    if (!this.seen) advice += adviceOnModel(last === first ? first.generation : 0, device);
    if (!this.garbled) return this.silence(where, advice);
    return this.fault("corrupt", `only noise comes from ${where}. ${advice}`);
  }
}

import type { Bytes } from "../board/bytes.ts";
import type { Emit, Listen } from "../board/events.ts";
import type { I2cBus } from "../board/i2c.ts";
import type { ByteStream } from "../board/serial.ts";
import { now } from "../board/time.ts";
import { roundInRange } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { rejectLater } from "../support/later.ts";
import { type ResetEvents, type SensorEvents } from "../support/sensor-errors.ts";
import { ARROWS, BLOCKS, BOTH, type Lists, type Protocol } from "./protocol.ts";
import type { Algorithm, Arrow, Block, Picture, Query, TextOptions } from "./results.ts";
import { Session, type Command, type HuskyLensOptions, type Probe } from "./session.ts";

/** The events of a HuskyLens, with their arguments. */
export interface HuskyLensEvents extends SensorEvents, ResetEvents {
  /** Polling has fetched the newest picture, which may be empty. */
  picture: [picture: Picture];
}

/** What to poll for, and how often. */
export interface PollingOptions extends Query {
  /** The time from one request to the next, in ms. Default 50. */
  intervalMs?: number;
}

/** Settings of a photo. */
export interface PhotoOptions {
  /** HuskyLens 2: the height in pixels. Default: the camera's own setting. */
  height?: 480 | 720 | 1080;
}

/** HuskyLens 2's number for a picture size. */
export function resolutionNumber(options?: PhotoOptions): number {
  const height = options?.height;
  const number = [480, 720, 1080].indexOf(height!) + 1;
  if (number || !height) return number;
  throw robotError("argument", `HuskyLens: the height must be 480, 720 or 1080, not ${height}.`);
}

function pictureRequest(query: Query = {}, lists: Lists): Command {
  const id =
    query.id === undefined ? query.id : roundInRange("HuskyLens: the id", query.id, 0, 32767);
  // A copy, as the request may wait while the caller's object changes.
  return { query: { id, learned: query.learned, algorithm: query.algorithm }, lists };
}

/** What both generations can do. Each promise rejects with a `SensorError`, or on a bad argument. */
export abstract class Camera<Algorithms extends Algorithm = Algorithm> {
  /** Adds a listener. */
  declare readonly on: Listen<HuskyLensEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<HuskyLensEvents>;
  /** @internal */
  declare readonly emit: Emit<HuskyLensEvents>;
  /** @internal */
  protected readonly session: Session;

  /** @internal */
  protected constructor(
    link: I2cBus | ByteStream,
    probes: Probe[],
    options: HuskyLensOptions = {},
  ) {
    this.session = new Session(this, link, probes, options);
  }

  /**
   * Checks that the camera is there, and resolves with its generation. Other calls do this by
   * themselves, but do not wait for a camera that is still starting.
   * @param waitMs How long to keep trying. Default 0.
   */
  knock(waitMs?: number): Promise<1 | 2> {
    try {
      const until = now() + roundInRange("HuskyLens: waitMs", waitMs ?? 0, 0, 6e5);
      return this.session.ask({ until });
    } catch (error) {
      return rejectLater(error);
    }
  }

  /** Fetches the blocks and arrows of the newest picture. */
  get(query?: Query): Promise<Picture> {
    return this.look(query, BOTH);
  }

  /** Fetches the blocks of the newest picture. */
  getBlocks(query?: Query): Promise<Block[]> {
    return this.look(query, BLOCKS);
  }

  /** Fetches the arrows of the newest picture. */
  getArrows(query?: Query): Promise<Arrow[]> {
    return this.look(query, ARROWS);
  }

  /** Fetches pictures until `stopPolling`, and emits each. Other requests take turns with it. */
  startPolling(options?: PollingOptions): void {
    const request = pictureRequest(options, BOTH);
    request.resolve = (picture) => this.emit("picture", picture as Picture);
    this.session.poll(request, options?.intervalMs ?? 50);
  }

  /** Ends polling. */
  stopPolling(): void {
    this.session.poll();
  }

  /** Switches the algorithm. On HuskyLens 2 this takes `switchMs`, while its model loads. */
  setAlgorithm(algorithm: Algorithms): Promise<void> {
    return this.session.ask({
      encode: (protocol) => protocol.algorithmFrame(algorithm),
      decode: (protocol) => protocol.switched && protocol.switched(algorithm),
      slow: true,
      switches: true,
    });
  }

  /** Shows text on the screen: up to 19 bytes on HuskyLens 1, and 200 on HuskyLens 2. */
  showText(text: string | number, options?: TextOptions): Promise<void> {
    const position = options?.position || [10, 10];
    const x = position[0];
    const y = position[1];
    return this.session.ask({
      encode: (protocol) => protocol.textFrame("" + text, x, y, options || {}),
    });
  }

  /** Removes all text from the screen. */
  clearText(): Promise<void> {
    return this.session.ask({ encode: (protocol) => protocol.plainFrame("clearText") });
  }

  /**
   * Learns what is in the middle of the picture, and resolves with its id. HuskyLens 2 chooses the
   * id itself, and gives 0 if there was nothing to learn.
   * @param id HuskyLens 1: the id to give it. Default 1.
   */
  learn(id?: number): Promise<number> {
    return this.slowly(
      (protocol) => protocol.learnFrame(id ?? 1),
      (protocol, answer) => protocol.learnedId(answer, id ?? 1),
    );
  }

  /** Forgets all that the running algorithm has learned. */
  forget(): Promise<void> {
    return this.slowly((protocol) => protocol.plainFrame("forget"));
  }

  /** Names a learned id, from 1 to 255: up to 20 bytes on HuskyLens 1, and 32 on HuskyLens 2. */
  setName(id: number, name: string): Promise<void> {
    return this.slowly((protocol) =>
      protocol.nameFrame(roundInRange("HuskyLens: the id", id, 1, 255), name),
    );
  }

  /** Saves what has been learned: to that file number on the SD card, or on HuskyLens 2 slot 0 to 4. */
  saveModel(slot: number): Promise<void> {
    return this.slowly((protocol) => protocol.modelFrame(true, slot));
  }

  /** Loads what `saveModel` has saved. */
  loadModel(slot: number): Promise<void> {
    return this.slowly((protocol) => protocol.modelFrame(false, slot));
  }

  /** Saves a photo on the camera. HuskyLens 2 resolves with the file's name. */
  takePhoto(options?: PhotoOptions): Promise<string | undefined> {
    return this.slowly((protocol) => protocol.photoFrame(resolutionNumber(options)), fileName);
  }

  /** Saves the screen with its boxes and text. HuskyLens 2 resolves with the file's name. */
  takeScreenshot(): Promise<string | undefined> {
    return this.slowly((protocol) => protocol.plainFrame("screenshot"), fileName);
  }

  /**
   * Sends a command that has no method here, and resolves with the data of its acknowledgement.
   * @param algorithm HuskyLens 2: for the frame's algorithm byte, which is otherwise 0.
   */
  writeCmd(command: number, payload?: Bytes, algorithm?: Algorithms): Promise<string> {
    return this.slowly(
      (protocol) =>
        protocol.rawFrame(
          roundInRange("HuskyLens: the command", command, 0, 255),
          payload || "",
          algorithm,
        ),
      (_protocol, answer) => answer,
    );
  }

  /** Ends polling and rejects what is unanswered. The bus or port stays open. */
  close(): void {
    this.session.close();
  }

  private look<Seen>(query: Query | undefined, lists: Lists): Promise<Seen> {
    try {
      return this.session.ask(pictureRequest(query, lists));
    } catch (error) {
      return rejectLater(error);
    }
  }

  private slowly<Value>(encode: Command["encode"], decode?: Command["decode"]): Promise<Value> {
    return this.session.ask({ encode, decode, slow: true });
  }
}

function fileName(protocol: Protocol, answer: string): string | undefined {
  return protocol.fileName(answer);
}

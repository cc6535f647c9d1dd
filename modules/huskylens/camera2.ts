import { roundInRange } from "../support/checks.ts";
import { robotError } from "../support/errors.ts";
import { sensorError } from "../support/sensor-errors.ts";
import { Camera, resolutionNumber, type PhotoOptions } from "./camera.ts";
import { floatAt, SHORT_HEAD, stringAt } from "./decoder2.ts";
import type { Protocol } from "./protocol.ts";
import {
  algorithmNumber,
  colorBytes,
  countedString,
  shortHead,
  type Protocol2,
} from "./protocol2.ts";
import type { Algorithm } from "./results.ts";
import type { Command } from "./session.ts";

const GET_PARAMETER = 0x02;
const SET_ALGORITHMS = 0x0c;
const SET_SHARES = 0x0d;
const SET_PARAMETER = 0x0e;
const APPLY_PARAMETERS = 0x0f;
const DRAW_RECT = 0x26;
const CLEAR_RECTS = 0x27;
const PLAY_SOUND = 0x2a;
const LEARN_RECT = 0x2c;
const DRAW_ONLY_RECT = 0x2d;
const START_RECORDING = 0x2e;
const STOP_RECORDING = 0x2f;

/** A rectangle on the screen, in pixels. Unlike a block's, its x and y are the top left corner. */
export interface Rect {
  /** The left edge. */
  x: number;
  /** The top edge. */
  y: number;
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
}

/** How a rectangle is drawn. */
export interface RectOptions {
  /** As 0xRRGGBB. Default white. */
  color?: number;
  /** In pixels. Default 2. */
  lineWidth?: number;
  /** Removes the other rectangles. */
  replace?: boolean;
}

/** What can be recorded. */
export type Media = "audio" | "video" | "both";

/** Settings of a recording. */
export interface RecordingOptions extends PhotoOptions {
  /** Passed to the camera as it is: its protocol gives no unit. Default -1, as the vendor sends. */
  duration?: number;
  /** Default: the camera chooses one. */
  file?: string;
}

/** A request that only HuskyLens 2 knows. */
function request2(
  encode: (protocol: Protocol2) => string,
  decode?: (protocol: Protocol2, answer: string) => unknown,
): Command {
  return {
    encode(protocol: Protocol) {
      if (protocol.generation === 2) return encode(protocol as Protocol2);
      throw sensorError("HuskyLens", "unsupported", "that needs a HuskyLens 2.");
    },
    decode,
    slow: true,
  };
}

function rectFields(lineWidth: number, rect: Rect): number[] {
  return [0, lineWidth].concat(
    [rect.x, rect.y, rect.width, rect.height].map((value) =>
      roundInRange("HuskyLens: a rectangle's place and size", value, -32768, 32767),
    ),
  );
}

function listFields(numbers: number[]): number[] {
  return [roundInRange("HuskyLens: the number of algorithms", numbers.length, 1, 3), 0].concat(
    numbers,
  );
}

function mediaNumber(media: Media): number {
  const number = ["audio", "video", "both"].indexOf(media) + 1;
  if (!number)
    throw robotError("argument", `HuskyLens: cannot record ${media}. Use audio, video or both.`);
  return number;
}

/** What HuskyLens 2 can do besides. */
export abstract class Camera2 extends Camera {
  /** Runs up to three algorithms at once. This takes `switchMs`, while their models load. */
  setAlgorithms(algorithms: Algorithm[]): Promise<void> {
    const request = request2(
      (protocol) => protocol.headFrame(SET_ALGORITHMS, listFields(algorithms.map(algorithmNumber))),
      (protocol) => protocol.switched(0),
    );
    request.switches = true;
    return this.session.ask(request);
  }

  /** Shares the camera's time among the algorithms of `setAlgorithms`: `[1, 2]` is a third and two. */
  setAlgorithmShares(shares: number[]): Promise<void> {
    return this.session.ask(
      request2((protocol) => {
        const numbers = shares.map((share) => roundInRange("HuskyLens: a share", share, 0, 32767));
        return protocol.headFrame(SET_SHARES, listFields(numbers));
      }),
    );
  }

  /** Learns what is in a rectangle, for `tracking`. Resolves with its id, or 0 if that failed. */
  learnRect(rect: Rect): Promise<number> {
    return this.session.ask(
      request2(
        (protocol) => protocol.headFrame(LEARN_RECT, rectFields(0, rect), "", protocol.target()),
        (protocol, answer) => protocol.learnedId(answer),
      ),
    );
  }

  /** Draws a rectangle on the screen. */
  drawRect(rect: Rect, options: RectOptions = {}): Promise<void> {
    return this.session.ask(
      request2((protocol) => {
        const lineWidth = roundInRange("HuskyLens: lineWidth", options.lineWidth ?? 2, 1, 255);
        const gap = protocol.head === SHORT_HEAD ? "\0\0" : "";
        const data = shortHead(rectFields(lineWidth, rect)) + gap + colorBytes(options.color);
        return protocol.rawFrame(options.replace ? DRAW_ONLY_RECT : DRAW_RECT, data);
      }),
    );
  }

  /** Removes all rectangles from the screen. */
  clearRects(): Promise<void> {
    return this.session.ask(request2((protocol) => protocol.rawFrame(CLEAR_RECTS, "")));
  }

  /** Reads a parameter of the running algorithm, such as `det_thres`. A switch reads as 0 or 1. */
  getParameter(name: string): Promise<number | string> {
    return this.session.ask(
      request2(
        (protocol) =>
          protocol.headFrame(GET_PARAMETER, [], countedString(name) + "\0", protocol.target()),
        (protocol, answer) => {
          const words = answer.charCodeAt(0);
          if (!words) return stringAt(answer, protocol.head);
          return words === 2 ? floatAt(answer, 2) : protocol.learnedId(answer);
        },
      ),
    );
  }

  /** Sets a parameter of the running algorithm. It takes effect at `applyParameters`. */
  setParameter(name: string, value: boolean | number | string): Promise<void> {
    return this.session.ask(
      request2((protocol) => {
        let fields = [1, 0, value ? 1 : 0];
        let rest = "\0";
        if (typeof value === "string") {
          fields = [];
          rest = countedString(value);
        } else if (typeof value === "number") {
          const words = new Uint16Array(new Float32Array([value]).buffer);
          fields = [2, 0, words[0], words[1]];
        }
        rest = countedString(name) + rest;
        return protocol.headFrame(SET_PARAMETER, fields, rest, protocol.target());
      }),
    );
  }

  /** Puts into effect what `setParameter` has set. */
  applyParameters(): Promise<void> {
    return this.session.ask(
      request2((protocol) => protocol.rawFrame(APPLY_PARAMETERS, "", protocol.target())),
    );
  }

  /**
   * Plays a sound file that is on the camera.
   * @param volume In percent. Default 50.
   */
  playSound(file: string, volume?: number): Promise<void> {
    return this.session.ask(
      request2((protocol) => {
        const fields = [0, 0, roundInRange("HuskyLens: the volume", volume ?? 50, 0, 100)];
        return protocol.headFrame(PLAY_SOUND, fields, countedString(file));
      }),
    );
  }

  /** Starts a recording on the camera. */
  startRecording(media: Media, options: RecordingOptions = {}): Promise<void> {
    return this.session.ask(
      request2((protocol) => {
        const duration = roundInRange("HuskyLens: the duration", options.duration ?? -1, -1, 32767);
        const fields = [resolutionNumber(options), mediaNumber(media), duration];
        return protocol.headFrame(
          START_RECORDING,
          fields,
          options.file && countedString(options.file),
        );
      }),
    );
  }

  /** Ends a recording. */
  stopRecording(media: Media): Promise<void> {
    return this.session.ask(
      request2((protocol) => protocol.headFrame(STOP_RECORDING, [0, mediaNumber(media)])),
    );
  }
}

import type { Emit, Listen } from "../board/events.ts";
import type { ByteStream } from "../board/serial.ts";
import { now } from "../board/time.ts";
import { roundInRange } from "../support/checks.ts";
import { sensorError } from "../support/sensor-errors.ts";
import { checkStream } from "../support/sensor-link.ts";
import { Decoder1 } from "./decoder1.ts";
import { FrameParser } from "./frame-parser.ts";
import type { Arrow, Block, Picture } from "./results.ts";

/** Settings of a {@link HuskyLensStream}. */
export interface HuskyLensStreamOptions {
  /** How long a result counts as seen, in ms. Default 250. */
  maxAgeMs?: number;
}

/** The events of a {@link HuskyLensStream}, with their arguments. */
export interface HuskyLensStreamEvents {
  /** The camera has sent a block. */
  block: [block: Block];
  /** The camera has sent an arrow. */
  arrow: [arrow: Arrow];
  /** As many bytes came at once as the firmware keeps, so later ones may have been dropped. */
  truncated: [];
}

interface Sighting<Result> {
  result: Result;
  time: number;
}

const MAX_IDS = 16;
/** What the firmware leaves of a longer burst: one event of 64 bytes, or of one less. */
const BURST_BYTES = 64;

/** A pre-release HuskyLens, which sends blocks and arrows unasked on a UART at 57600 baud. */
export class HuskyLensStream {
  /** Adds a listener. */
  declare readonly on: Listen<HuskyLensStreamEvents>;
  /** Removes a listener. */
  declare readonly removeListener: Listen<HuskyLensStreamEvents>;
  /** @internal */
  declare readonly emit: Emit<HuskyLensStreamEvents>;
  private readonly parser = new FrameParser();
  private readonly onBytes = (bytes: string): void => this.takeBytes(bytes);
  private readonly maxAgeMs: number;
  private readonly seenBlocks: Sighting<Block>[] = [];
  private readonly seenArrows: Sighting<Arrow>[] = [];
  private heard = false;
  private closed = false;

  constructor(
    private readonly stream: ByteStream,
    options?: HuskyLensStreamOptions,
  ) {
    checkStream("HuskyLensStream", stream);
    const maxAgeMs = options?.maxAgeMs ?? 250;
    this.maxAgeMs = roundInRange("HuskyLensStream: maxAgeMs", maxAgeMs, 1, 3600000);
    this.parser.expect(new Decoder1(), Infinity);
    stream.on("data", this.onBytes);
  }

  /** The newest block of each id that was seen lately. Throws `absent` until a first frame has come. */
  blocks(): Block[] {
    return this.recent(this.seenBlocks);
  }

  /** The newest arrow of each id that was seen lately. Throws `absent` until a first frame has come. */
  arrows(): Arrow[] {
    return this.recent(this.seenArrows);
  }

  /** Stops listening. The port stays open. */
  close(): void {
    this.closed = true;
    this.stream.removeListener("data", this.onBytes);
  }

  private recent<Result>(sightings: Sighting<Result>[]): Result[] {
    if (this.closed) throw sensorError("HuskyLensStream", "closed", "it is closed.");
    if (!this.heard) {
      const message =
        "nothing has come yet. Check RX, power and 57600 baud, and show it something.";
      throw sensorError("HuskyLensStream", "absent", message);
    }
    const oldest = now() - this.maxAgeMs;
    return sightings.filter((seen) => seen.time >= oldest).map((seen) => seen.result);
  }

  private takeBytes(bytes: string): void {
    const parser = this.parser;
    // No frame says where a picture starts, so each batch of bytes is taken as an endless one.
    const batch = { blocks: [], arrows: [] } as unknown as Picture;
    parser.picture = batch;
    parser.missing = Infinity;
    parser.feed(bytes);
    for (const block of batch.blocks) this.emit("block", this.remember(this.seenBlocks, block));
    for (const arrow of batch.arrows) this.emit("arrow", this.remember(this.seenArrows, arrow));
    if (bytes.length === BURST_BYTES || bytes.length === BURST_BYTES - 1) {
      // Half a frame, joined to half of a later one, would match the checksum once in 256 times.
      parser.tail = "";
      this.emit("truncated");
    }
  }

  private remember<Result extends Block | Arrow>(
    sightings: Sighting<Result>[],
    result: Result,
  ): Result {
    const index = sightings.findIndex((seen) => seen.result.id === result.id);
    if (index >= 0 || sightings.length === MAX_IDS) sightings.splice(index < 0 ? 0 : index, 1);
    sightings.push({ result, time: now() });
    this.heard = true;
    return result;
  }
}

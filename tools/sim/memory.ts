import QuickLRU from "quick-lru";
import { estimateBlocks } from "../compiler/report/estimate.ts";
import { countBlocks } from "./cost/census.ts";
import type { Meter } from "./cost/meter.ts";
import type { Processor } from "./firmware/processor.ts";

const HUB_BLOCK_BYTES = 14;
const CHECK_MS = 250;
const COUNT_MS = 1000;
/** Where a block says what it holds; 0 is nothing. */
const TYPE_OFFSET = 12;
/** What the shim holds while the program runs: its ballast of 200, and its functions' variables. */
const SHIM_BLOCKS = 250;
/** The estimate from a program's text is at most this many times too high, going by the examples. */
const TEXT_EXCESS = 1.35;
const CURE = "Use less, or set `blocks` in its config if the board has PSRAM.";

/** What the shim's `measure` can be asked. Numbers, as a longer question would take a block more. */
const ASK = { held: 0, begin: 1, peak: 2, firstBlock: 3, totalBlocks: 4 };

const MAX_ESTIMATES = 32;
const estimates = new QuickLRU<string, ReturnType<typeof estimateBlocks>>({
  maxSize: MAX_ESTIMATES,
});

/** Tests and storms run one program many times, and it takes a parse to estimate. */
function estimateOf(code: string): ReturnType<typeof estimateBlocks> {
  if (!estimates.has(code)) estimates.set(code, estimateBlocks(code));
  return estimates.get(code)!;
}

/** The memory of one hub's program: measured on the real interpreter, and otherwise estimated. */
export class MemoryGauge {
  /** The most that the program has needed, where the interpreter's blocks are a board's. */
  peak?: number;
  private blockBytes = 0;
  private hasBegun = false;
  /** The Node engine's globals before the program started. */
  private firmwareNames?: Set<string>;
  /** The highest estimate during the run, if one was near the hub's blocks or over them. */
  private highestEstimate = 0;
  /** The interpreter's blocks as they were before the program started, and where they lie. */
  private fresh?: { address: number; bytes?: Buffer };

  constructor(
    private readonly chip: Processor,
    private readonly meter: Meter,
    private readonly ask: (question: number) => number,
  ) {}

  /** Call it before each start of the program, to find what the shim takes. */
  begin(): void {
    const isFirst = !this.blockBytes;
    this.hasBegun = true;
    this.blockBytes = this.ask(ASK.begin);
    if (this.meter.global && !this.firmwareNames) {
      this.firmwareNames = new Set(Object.getOwnPropertyNames(this.meter.global));
      this.chip.world.clock.every(COUNT_MS, () => this.count());
    }
    if (this.blockBytes !== HUB_BLOCK_BYTES) return;
    const address = this.ask(ASK.firstBlock) >>> 0;
    const length = this.ask(ASK.totalBlocks) * HUB_BLOCK_BYTES;
    this.fresh = { address, bytes: this.chip.readMemory(address, length) };
    if (!isFirst) return;
    const { clock } = this.chip.world;
    clock.after(1, () => this.check());
    clock.every(CHECK_MS, () => this.check());
  }

  /** What the program holds between callbacks, or undefined on the Node engine. */
  held(): number | undefined {
    const blocks = this.ask(ASK.held);
    return this.blockBytes ? blocks : undefined;
  }

  /** A warning if the memory cannot be measured, and seems to be too little. */
  warnings(): string[] {
    const { blocks, board } = this.chip;
    // Before the start there is only the text to go by, which would give another figure.
    if (this.blockBytes === HUB_BLOCK_BYTES || !this.hasBegun) return [];
    const needed = Math.max(this.highestEstimate, this.estimated());
    if (needed <= blocks) return [];
    return [
      `The program needs about ${needed} memory blocks, and this ${board} has ${blocks}. ` +
        `This engine has no such limit, but the board will run out. ${CURE}`,
    ];
  }

  /** Notes a memory that is too full, as the program may empty it or restart before the run ends. */
  private count(): void {
    const { blocks, running } = this.chip;
    if (!running || this.highestEstimate > blocks) return;
    // A first count with all of its globals spares most programs the parsing of their text.
    const global = this.meter.global!;
    const kept = Object.getOwnPropertyNames(global).filter(
      (name) => !this.firmwareNames!.has(name),
    );
    if (countBlocks(global, { kept, deleted: [] }) <= blocks) return;
    this.highestEstimate = Math.max(this.highestEstimate, this.estimated());
  }

  /** What the program's objects come to. Its text also shows what only a closure holds. */
  private estimated(): number {
    const { code, global } = this.meter;
    try {
      const { storage, globals } = estimateOf(code);
      return global
        ? Math.round(Math.max(countBlocks(global, globals), storage / TEXT_EXCESS))
        : storage;
    } catch (error) {
      // The run itself reports a program that does not parse.
      if (error instanceof SyntaxError) return 0;
      throw error;
    }
  }

  /**
   * The shim sees peaks only where the program calls the firmware. One between two calls
   * still shows: the interpreter reuses blocks before it takes fresh ones, and they keep their data.
   */
  private blocksEverUsed(): number {
    const { address, bytes: before } = this.fresh!;
    const now = before && this.chip.readMemory(address, before.length);
    let used = 0;
    for (let at = 0; now && at < now.length; at += HUB_BLOCK_BYTES) {
      if (before.readUInt16LE(at + TYPE_OFFSET)) continue;
      if (now.readUInt16LE(at + TYPE_OFFSET) || now.readInt32LE(at) !== before.readInt32LE(at))
        used++;
    }
    return used;
  }

  private check(): void {
    const { chip } = this;
    if (!chip.running) return;
    const atCalls = this.ask(ASK.peak);
    const betweenCalls = atCalls < 0 ? 0 : this.blocksEverUsed() - SHIM_BLOCKS;
    this.peak = Math.max(this.peak ?? 0, this.ask(ASK.held), atCalls, betweenCalls);
    if (this.peak <= chip.blocks) return;
    chip.fault(
      `The program needs more than the ${chip.blocks} memory blocks of ${chip.board}. ${CURE}`,
    );
  }
}

import vm from "node:vm";
import QuickLRU from "quick-lru";
import { absentBuiltins } from "../../compiler/builtins/absent.ts";
import { boards, type BoardName } from "../../support/boards.ts";
import { Lookups } from "../cost/lookups.ts";
import { nativePrices, sizeOf } from "../cost/natives.ts";
import { dataPrices } from "../cost/prices.ts";
import type { Json } from "../device.ts";
import {
  Crashed,
  MAX_PASS_MS,
  Stuck,
  type Engine,
  type EngineOptions,
  type TextSources,
} from "./engine.ts";
import { HOOKS, instrument, type Instrumented } from "./instrument.ts";
import { shimFunction, shimLoader } from "./shim.ts";
import { asTyped, describeFrame, textAt, textOf } from "./texts.ts";

const PROGRAM_FILE = ".bootcde";
/** About a tenth of a second on a hub. */
const INSTRUCTIONS_PER_CHECK = 5e6;
/** A hub would need ten minutes for these, and an endless loop that allocates must end early. */
const MAX_FREE_INSTRUCTIONS = 3e10;
/** A plain call takes 480 bytes of a board's stack, and one inside an `if` or a loop 800. */
const STACK_BYTES_PER_CALL = 600;
/** At most, with those of the hooks and of a built-in function such as `forEach`. */
const FRAMES_PER_CALL = 6;
const MAX_CACHED_PROGRAMS = 16;
/** Asking the system for the time that the computer has worked is slow. */
const CHECKS_PER_TIMING = 16;

let setup: vm.Script | undefined;
const programs = new QuickLRU<string, Instrumented & { script: vm.Script }>({
  maxSize: MAX_CACHED_PROGRAMS,
});

function setupScript(): vm.Script {
  const part = (name: string): string => shimFunction("node/" + name, "engine, global");
  return (setup ??= new vm.Script(
    `let ${HOOKS.map((name) => "$" + name).join(", ")};
    (engine) => {
      globalThis.global = globalThis;
      engine.builtins = [${["numbers", "reading", "events", "bytes", "dates", "objects", "meter"].map(part).join(", ")}];
      engine.loadShim = ${shimLoader()};
      const runPass = ${part("main")}(engine, globalThis);
      ${HOOKS.map((name) => `$${name} = engine.hooks.${name};`).join(" ")}
      return runPass;
    }`,
    { filename: "shim" },
  ));
}

/** A program as this engine runs it. Throws if it does not parse. */
export function compile(source: string, isProfiled = true): Instrumented & { script: vm.Script } {
  const key = +isProfiled + source;
  let program = programs.get(key);
  if (!program) {
    const instrumented = instrument(source, isProfiled);
    const script = new vm.Script(instrumented.code, { filename: PROGRAM_FILE });
    programs.set(key, (program = { ...instrumented, script }));
  }
  return program;
}

/** How many calls, one inside another, a board has stack for. */
export const maxCallDepth = (board: BoardName): number =>
  Math.floor(boards[board].stackBytes / STACK_BYTES_PER_CALL);

/** About how much of a board's stack the program's calls take. Outside this engine's pass it is 0. */
export const stackBytesInUse = (board: BoardName): number =>
  STACK_BYTES_PER_CALL * callDepth(maxCallDepth(board));

/** How many of the program's functions are under way. It stops counting somewhere past `enough`. */
function callDepth(enough: number): number {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Error.stackTraceLimit = FRAMES_PER_CALL * enough;
  Error.prepareStackTrace = (_, frames) => frames;
  try {
    const frames = new Error().stack as unknown as NodeJS.CallSite[];
    return frames.filter((frame) => frame.getFileName() === PROGRAM_FILE || textAt(frame)).length;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Runs a program in a Node context that has Espruino's built-ins in place of Node's. */
export class NodeEngine implements Engine {
  private runPass!: (pass: string) => string;
  private finishPass!: () => string;
  /** Why the pass must end. The program can catch it, so it is thrown again at every turn. */
  private failure?: { error: unknown };
  private checks = 0;
  private busySince = 0;

  constructor(private readonly options: EngineOptions) {}

  start(): void {
    const { board, code, meter, receive, sources } = this.options;
    const program = (): ReturnType<typeof compile> => compile(code, code === meter.code);
    // An ordinary global object is many times faster than one that forwards to a sandbox.
    const context = vm.createContext(vm.constants.DONT_CONTEXTIFY);
    meter.global = context;
    const lookups = new Lookups();
    /** Instruments what a program, a test or the console evaluates. */
    const prepare = (source: unknown): unknown => {
      if (typeof source !== "string") return source;
      if (!sources) return textOf(source, false).code;
      const text = textOf(source, source === meter.code);
      sources.willRun(source);
      if (sources.fileOf(source) !== undefined) lookups.globals += text.globals;
      return `${text.code}\n//# sourceURL=${text.url}`;
    };
    const engine = {
      board,
      absent: absentBuiltins,
      prepare,
      meter,
      lookups,
      prices: { data: dataPrices, natives: nativePrices, sizeOf },
      finish: (): string => "",
      check: (): void => this.check(),
      maxDepth: maxCallDepth(board),
      stackRoom: (site: number): number => {
        if (meter.overflowSite !== undefined) return Infinity;
        const room = engine.maxDepth - callDepth(engine.maxDepth);
        if (room < 0) meter.overflowSite = site;
        return room;
      },
      runProgram: (): void => {
        const { script, globals } = program();
        lookups.globals = globals;
        script.runInContext(context, { displayErrors: false });
      },
      runScript: (given: string, isTyped: boolean): unknown => {
        const source = isTyped ? asTyped(given) : given;
        const script = new vm.Script(prepare(source) as string);
        if (sources?.fileOf(source) === undefined) lookups.globals += textOf(source, false).globals;
        return script.runInContext(context, { displayErrors: false });
      },
      describeFrames: (frames: NodeJS.CallSite[]): string =>
        sources ? describeTextFrames(frames, sources) : describeFrames(frames, program),
      toBase64: (bytes: string): string => Buffer.from(bytes, "latin1").toString("base64"),
      fromBase64: (text: string): string => Buffer.from(text, "base64").toString("latin1"),
      ask: (batch: string): string => {
        try {
          if (!this.failure) return JSON.stringify(receive(JSON.parse(batch)));
        } catch (error) {
          // The program's recursion may leave the firmware model no room to work in.
          const overflow = error instanceof RangeError && error.message.includes("call stack");
          this.failure = { error: overflow ? new Crashed() : error };
          meter.tally[1] = -1;
        }
        throw this.failure.error;
      },
    };
    this.runPass = setupScript().runInContext(context)(engine);
    this.finishPass = engine.finish;
    this.run([0]);
  }

  run(pass: Json[]): void {
    this.checks = 0;
    this.options.meter.tally[1] = INSTRUCTIONS_PER_CHECK;
    let batch: string;
    try {
      batch = this.runPass(JSON.stringify(pass));
    } catch (error) {
      throw this.failure ? this.failure.error : error;
    }
    if (this.failure) throw this.failure.error;
    this.options.receive(JSON.parse(batch));
  }

  close(): void {}

  /** Called every so many instructions, to end a pass that will not end by itself. */
  private check(): void {
    const { meter, stuckSeconds } = this.options;
    if (this.failure) throw this.failure.error;
    const isTimed = ++this.checks % CHECKS_PER_TIMING === 0;
    if (this.checks === CHECKS_PER_TIMING) this.busySince = cpuSeconds();
    meter.watchForSpinning(this.checks);
    const isEndless =
      meter.passMicros > MAX_PASS_MS * 1000 ||
      meter.tally[0] > MAX_FREE_INSTRUCTIONS ||
      (isTimed && cpuSeconds() - this.busySince > stuckSeconds);
    meter.tally[1] = isEndless ? -1 : meter.tally[0] + INSTRUCTIONS_PER_CHECK;
    if (!isEndless) return;
    this.failure = { error: new Stuck(JSON.parse(this.finishPass())) };
    throw this.failure.error;
  }
}

function describeTextFrames(frames: NodeJS.CallSite[], sources: TextSources): string {
  return frames
    .map((frame) => {
      const text = textAt(frame);
      return text ? describeFrame(frame, text, sources.fileOf(text.source)) : "";
    })
    .join("");
}

function describeFrames(frames: NodeJS.CallSite[], program: () => Instrumented): string {
  return frames
    .filter((frame) => frame.getFileName() === PROGRAM_FILE)
    .map((frame) => {
      const line = frame.getLineNumber()!;
      const column = program().originalColumn(line, frame.getColumnNumber()!);
      return `    at ${PROGRAM_FILE}:${line}:${column}\n`;
    })
    .join("");
}

// The real interpreter cannot count its instructions, and must run the very bytes that are uploaded.
// So the Node engine runs each stretch of the program first, and lends the interpreter its times.
import type { Meter } from "../cost/meter.ts";
import type { Json } from "../device.ts";
import { Crashed, type Engine, type EngineOptions } from "./engine.ts";
import type { EspruinoEngine } from "./espruino.ts";
import { NodeEngine } from "./node.ts";

/** Messages that one engine may send without the other, over the last bit of a number. */
const INCIDENTAL = new Set<Json>(["print", "pin.write", "pin.pwm"]);
/** What a firmware call or callback stands for when nothing has been counted yet, in instructions. */
const USUAL_STEP = 100_000;
const MIN_STEPS_TO_AVERAGE = 100;

/** Unwinds the shadow's pass. */
const PARTED = new Error("The engines have parted.");

function outlineOf(batch: Json[]): string {
  const waits = batch.length % 3 === 0;
  const names = batch.filter((name, index) => index % 3 === 1 && !INCIDENTAL.has(name));
  return `${names}/${waits && batch.at(-2)}`;
}

/** Gives the messages of `batch` the times of those in `timed`, counting back from the last. */
function copyTimes(timed: Json[], batch: Json[]): void {
  const shift = timed.length - batch.length;
  for (let index = 0; index < batch.length; index += 3) {
    batch[index] = timed[Math.max(0, index + shift)];
  }
}

/** The real interpreter, with a Node engine in lock-step that says how long everything takes. */
export class ShadowedEngine implements Engine {
  private readonly real: EspruinoEngine;
  private readonly meter: Meter;
  private readonly instructionsAtStart: number;
  private shadow?: NodeEngine;
  /** The replies that the interpreter got while it loaded the shim, until the shadow has had them. */
  private loading?: (Json[] | undefined)[] = [];
  /** What the interpreter is waiting for: a pass, or the reply to a call. */
  private unsent: Json[] = [];
  /** What it said when the shadow said something else. */
  private unheard?: Json[];
  /** The firmware calls and callbacks so far, and the µs that each takes once the shadow is gone. */
  private steps = 0;
  private averageStep?: number;

  constructor(
    private readonly options: EngineOptions,
    createReal: (options: EngineOptions) => EspruinoEngine,
  ) {
    this.meter = options.meter;
    this.instructionsAtStart = this.meter.instructions;
    this.real = createReal({ ...options, receive: (batch) => this.hearReal(batch) });
    this.shadow = new NodeEngine({ ...options, receive: (batch) => this.hearShadow(batch) });
  }

  start(): void {
    this.real.start();
    this.shadow!.start();
    this.loading = undefined;
  }

  run(pass: Json[]): void {
    if (!this.shadow) return this.runAlone(() => this.real.run(pass));
    this.unsent = pass;
    this.unheard = undefined;
    try {
      this.shadow.run(pass);
    } catch (error) {
      // Node's stack may overflow where the interpreter's does not.
      if (error !== PARTED && !(error instanceof Crashed && !this.real.hasCrashed)) throw error;
      this.shadow = undefined;
      this.options.onParted();
      this.runAlone(() => {
        const reply = this.unheard ? this.options.receive(this.unheard) : this.unsent;
        if (reply) this.real.run(reply);
      });
    }
  }

  readMemory(address: number, length: number): Buffer | undefined {
    return this.real.readMemory(address, length);
  }

  close(): void {
    this.real.close();
  }

  /** Each firmware call and callback takes as long as the average one has so far. */
  private runAlone(run: () => void): void {
    const { instructions, isCharging, microsPerThousand } = this.meter;
    const counted = instructions - this.instructionsAtStart;
    const step = this.steps < MIN_STEPS_TO_AVERAGE ? USUAL_STEP : counted / this.steps;
    this.averageStep ??= Math.ceil((step * microsPerThousand) / 1000);
    this.real.stepMicros = isCharging ? this.averageStep : 0;
    run();
  }

  private hearReal(batch: Json[]): Json[] | undefined {
    const reply = this.options.receive(batch);
    this.loading?.push(reply);
    return reply;
  }

  private hearShadow(timed: Json[]): Json[] | undefined {
    if (this.loading) return this.loading.shift();
    const readings = this.meter.readings.splice(0);
    const batch = this.real.exchange(this.unsent, readings);
    if (outlineOf(batch) !== outlineOf(timed)) {
      this.unheard = batch;
      throw PARTED;
    }
    if (this.meter.isCharging) this.steps += readings.length + Math.ceil(batch.length / 3);
    copyTimes(timed, batch);
    const reply = this.options.receive(batch);
    if (reply) this.unsent = reply;
    return reply;
  }
}

// One built program serves every test of the sensors, which drive it with lines of Espruino code.
import assert from "node:assert/strict";
import fc from "fast-check";
import type { EngineName, Hub, Part, Simulation, WorldPart } from "../../tools/sim/index.ts";
import { readText } from "../../tools/support/read-text.ts";
import { onEachEngine } from "./engines.ts";
import { runOn } from "./library.ts";
import { simulateSource } from "./sim.ts";

/* eslint-disable @typescript-eslint/no-explicit-any -- values come from the hub as JSON */

const source = readText(import.meta.dirname + "/sensor-hub.ts");

/** The pins of the hub's `uart(baud)`. */
export const UART = { tx: 17, rx: 16 };

export interface Failure {
  code?: string;
  message: string;
}

export class Rig {
  readonly hub: Hub;

  constructor(readonly sim: Simulation) {
    this.hub = sim.hub("hub");
  }

  /** Runs statements on the hub. */
  run(code: string): void {
    runOn(this.hub, code);
  }

  /** Evaluates an expression, and runs the simulation until it has settled. */
  settle(expression: string): { value?: any; error?: Failure } {
    const lines = this.hub.log.length;
    this.run(`settle(function(){return ${expression}})`);
    const { log } = this.hub;
    const settled = () => log.length > lines && log.includes("settled", lines);
    assert.ok(this.sim.runUntil(settled, 40000), `${expression} never settled. ${this.sim.faults}`);
    assert.deepEqual(this.sim.faults, []);
    return this.hub.evaluate<any>("outcome");
  }

  /** What an expression gives or resolves with. */
  value(expression: string): any {
    const { value, error } = this.settle(expression);
    assert.equal(error, undefined, `${expression}: ${error?.message}`);
    return value;
  }

  /** Checks that an expression throws or rejects with this code, or a message like this. */
  fails(expression: string, ...expected: (string | RegExp)[]): void {
    const { value, error } = this.settle(expression);
    assert.ok(error, `${expression} gave ${JSON.stringify(value)}`);
    for (const each of expected) {
      if (typeof each === "string") assert.equal(error.code, each, error.message);
      else assert.match(error.message, each);
    }
  }

  /** Runs for `ms`, and takes what the hub's `record(emitter, name)` has gathered. */
  events(ms: number): { name: string; value: any }[] {
    this.sim.run(ms);
    assert.deepEqual(this.sim.faults, []);
    return this.hub.evaluate<any>("events.splice(0)");
  }

  /** The longest that a 5 ms timer is kept waiting beyond its time, while an expression settles. */
  longestDelay(expression: string): number {
    this.run(`global.gap=0; var last=getTime(); global.ticker=setInterval(function(){
      var time=getTime(); gap=Math.max(gap,time-last); last=time},5)`);
    this.settle(expression);
    this.sim.run(10);
    this.run("clearInterval(ticker)");
    return this.hub.evaluate<number>("gap") * 1000 - 5;
  }
}

/** Starts a hub with these devices, and runs `setup` on it. */
export async function startRig(
  engine: EngineName,
  parts: Part[],
  setup = "",
  world: WorldPart[] = [],
  cpu?: "free",
): Promise<Rig> {
  const sim = await simulateSource(
    { hub: { source, devices: { ...parts } as any, clockPpm: 0 } },
    { engine, cpu, devices: { ...world } as any },
  );
  sim.run(1000);
  assert.deepEqual(sim.faults, []);
  const rig = new Rig(sim);
  rig.run(setup);
  return rig;
}

/** A part that does only what a test tells it to. */
export function bare(wire: (hub: Parameters<Part>[0]) => void): Part {
  return (hub) => {
    wire(hub);
    return { kind: "test", snapshot: () => ({}) };
  };
}

/** A value as Espruino code, with text in UTF-8 as the build has it. */
export const literal = (value: unknown): string =>
  Buffer.from(JSON.stringify(value) ?? "undefined")
    .toString("latin1")
    .replace(/[\x80-\xff]/g, (byte) => "\\x" + byte.charCodeAt(0).toString(16));

/** Random bytes in which these marker bytes are common. */
export const noiseWith = (...markers: number[]) =>
  fc.array(fc.oneof(fc.nat(255), fc.constantFrom(...markers)), { maxLength: 40 });

/** Sizes for `split`. */
export const chunkSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });

/** Cuts bytes into chunks whose sizes go round this list. */
export function split(bytes: number[], sizes: number[]): number[][] {
  const chunks: number[][] = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1)!.length) {
    chunks.push(bytes.slice(at, at + sizes[chunks.length % sizes.length]));
  }
  return chunks;
}

/** Checks a property with a fixed seed; with fewer runs on the slower engine. */
export function check<Values>(engine: EngineName, property: fc.IProperty<Values>): void {
  fc.assert(property, { seed: 6, numRuns: engine === "node" ? 100 : 20 });
}

/** Declares one test on each engine, in which one hub goes through all the cases. They give exact times, so its processor is free. */
export function eachCase<Context>(
  cases: any[],
  setup: string,
  wire: (hub: Parameters<Part>[0]) => Context,
  test: (item: any, rig: Rig, context: Context) => void,
): void {
  onEachEngine((engine) => {
    it(`passes ${cases.length} cases`, async () => {
      let context: Context;
      const rig = await startRig(engine, [bare((hub) => (context = wire(hub)))], setup, [], "free");
      for (const item of cases) {
        try {
          test(item, rig, context!);
        } catch (error) {
          (error as Error).message += `\nin ${JSON.stringify(item)}`;
          throw error;
        }
      }
    });
  });
}

/** The bytes that hex digits stand for. */
export const fromHex = (hex: string): number[] => [...Buffer.from(hex, "hex")];

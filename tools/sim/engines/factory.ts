import { findInterpreter, findInterpreter32 } from "../../support/interpreter.ts";
import { UserError } from "../../support/user-error.ts";
import { engineNames, type Engine, type EngineName, type EngineOptions } from "./engine.ts";
import { EspruinoEngine } from "./espruino.ts";
import { NodeEngine } from "./node.ts";
import { ShadowedEngine } from "./shadowed.ts";

/** What runs a simulation's programs. */
export interface EngineSettings {
  /** Default `node`. `espruino` is the interpreter in `ESPRUINO_BIN`, or `espruino-linux` on PATH. */
  engine?: EngineName;
  /**
   * Runs each program from Storage on the interpreter in `ESPRUINO_BIN_32`, whose blocks are a
   * board's, whatever `engine` says. Needing more blocks than the board has is then a fault.
   */
  measureMemory?: boolean;
  /** The computer's time that one callback may take before it counts as endless. Default 5 s. */
  stuckSeconds?: number;
  /**
   * @internal Where the real interpreter keeps the code. Default: Storage with 14-byte blocks.
   * Giving it also leaves out the search for peaks of memory, which is slow.
   */
  runFrom?: "storage" | "ram";
}

function interpreterFor({ engine = "node", measureMemory }: EngineSettings): string | undefined {
  if (!engineNames.includes(engine)) {
    throw new UserError(`There is no engine "${engine}". Choose from: ${engineNames.join(", ")}.`);
  }
  if (engine === "node" && !measureMemory) return undefined;
  if (process.platform === "win32") {
    throw new UserError("The espruino engine needs Linux or macOS. Use the node engine, or WSL.");
  }
  const interpreter = measureMemory ? findInterpreter32() : findInterpreter();
  if (interpreter) return interpreter;
  throw new UserError(
    measureMemory
      ? "Measuring memory needs a 32-bit Linux build of Espruino. Name one in ESPRUINO_BIN_32."
      : "The espruino engine needs a Linux build of Espruino. Name one in ESPRUINO_BIN, put " +
          "espruino-linux on PATH, or use the node engine.",
  );
}

/** Checks the settings, and gives a function that makes an engine for each start of a hub. */
export function engineFactory(
  settings: EngineSettings,
): (options: Omit<EngineOptions, "stuckSeconds">) => Engine {
  const interpreter = interpreterFor(settings);
  const stuckSeconds = settings.stuckSeconds ?? 5;
  return (given) => {
    const options = { ...given, stuckSeconds };
    if (!interpreter) return new NodeEngine(options);
    const createReal = (own: EngineOptions): EspruinoEngine =>
      new EspruinoEngine(own, interpreter, settings.runFrom);
    return options.meter.microsPerThousand
      ? new ShadowedEngine(options, createReal)
      : createReal(options);
  };
}

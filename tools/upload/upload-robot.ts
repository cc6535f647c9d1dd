import type { HubProgram } from "../compiler/bundle.ts";
import { loadRobot, type Robot } from "../sim/config/robot.ts";
import type { BoardName } from "../support/boards.ts";
import { UserError } from "../support/user-error.ts";
import { selectHubs, type Desk } from "./choose.ts";
import { boardProblem, type NoEspruinoError } from "./greeting.ts";
import { visitHubs } from "./pairing.ts";
import { parsePort } from "./ports.ts";
import { terminalReporter } from "./reporter.ts";
import { uploadToFlash, uploadToRam, type Program } from "./upload.ts";

/** The options of `robot-tools upload`. */
export interface UploadOptions {
  hub?: string;
  port?: string;
  board?: BoardName;
  ram?: boolean;
  force?: boolean;
  optimise?: boolean;
  /** Puts Espruino on the board at this port. */
  flash?: (port: string) => Promise<void>;
}

function onStuck(port: string): void {
  console.log(`No answer on ${port} yet. Trying to interrupt its program, then to reset it.`);
}

/** Builds `wanted`, and finds how much memory each takes. */
export async function buildPrograms(
  robot: Robot,
  wanted: Robot["hubs"],
  { ram, force }: UploadOptions,
): Promise<Program[]> {
  const { buildHubs } = await import("../compiler/build.ts");
  const bundles = await buildHubs(wanted);
  for (const warning of new Set(bundles.flatMap(({ warnings }) => warnings))) {
    console.error("Warning: " + warning);
  }
  const programs = bundles.map((bundle) => ({ bundle, folder: robot.folder }));
  if (force) return programs;
  const { reportsOn } = await import("../project/robot-build.ts");
  const hubs = wanted.map((hub, index) => ({ ...hub, bundle: bundles[index], file: "" }));
  const reports = await reportsOn({ ...robot, hubs }, "peak");
  return reports.map(({ blocks: held, peakBlocks = 0, blocksInRam, measured }, index) => {
    const blocks = Math.max(held, peakBlocks);
    const inRam = { blocks: blocks + blocksInRam - held, measured: false, fromStorage: blocks };
    return { ...programs[index], peak: ram ? inRam : { blocks, measured } };
  });
}

/** Uploads some of a robot's hubs. One that fails does not hold up the rest, but is thrown at the end. */
export async function uploadHubs(
  robot: Robot,
  wanted: Robot["hubs"],
  options: UploadOptions,
  desk: Desk,
): Promise<void> {
  async function onNoEspruino(
    port: string,
    programs: HubProgram[],
    error: NoEspruinoError,
  ): Promise<void> {
    const isEsp32 = programs.some(({ board }) => board.startsWith("ESP32"));
    if (!options.flash || !isEsp32 || !("path" in parsePort(port))) throw error;
    const agrees = await desk.confirm?.(`${error.message}\nPut Espruino on this board?`);
    if (agrees) return options.flash(port);
    const advice = `To put Espruino on it, run: robot-tools flash --port ${port}`;
    throw new UserError(agrees === undefined ? `${error.message}\n${advice}` : advice);
  }

  const upload = options.ram ? uploadToRam : uploadToFlash;
  const failures: string[] = [];
  const noteFailure = (prefix: string) => (error: unknown) => {
    if (!(error instanceof UserError) || (!prefix && !failures.length)) throw error;
    failures.push(prefix + error.message);
  };
  let programs: Program[] | undefined;
  await visitHubs(
    { robot, wanted, port: options.port, desk, onStuck, onNoEspruino },
    async (hub, { name, board }) => {
      // Nothing is built until a board answers, and none is changed unless all of them build.
      programs ??= await buildPrograms(robot, wanted, options);
      const program = programs.find(({ bundle }) => bundle.name === name)!;
      await upload(hub, program, terminalReporter(name)).catch(noteFailure(`${name}: `));
      return !boardProblem(hub.identity, board);
    },
  ).catch(noteFailure(""));
  if (failures.length) throw new UserError(failures.join("\n"));
}

/** Builds the robot at `target`, and uploads its hubs. */
export async function uploadRobot(
  target: string,
  options: UploadOptions,
  desk: Desk,
): Promise<void> {
  const robot = await loadRobot(target, options);
  await uploadHubs(robot, selectHubs(robot.hubs, options.hub), options, desk);
}

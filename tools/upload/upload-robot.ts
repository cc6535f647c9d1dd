import { buildHubs } from "../compiler/build.ts";
import { loadRobot } from "../sim/config/robot.ts";
import type { BoardName } from "../support/boards.ts";
import { UserError } from "../support/user-error.ts";
import { selectHubs, type Desk } from "./choose.ts";
import { boardProblem } from "./greeting.ts";
import { visitHubs } from "./pairing.ts";
import { terminalReporter } from "./reporter.ts";
import { uploadToFlash, uploadToRam } from "./upload.ts";

/** The options of `robot-tools upload`. */
export interface UploadOptions {
  hub?: string;
  port?: string;
  board?: BoardName;
  ram?: boolean;
  optimise?: boolean;
}

function onStuck(port: string): void {
  console.log(`No answer on ${port} yet. Trying to interrupt its program, then to reset it.`);
}

/** Builds a robot and uploads its hubs. One that fails does not hold up the rest, but is thrown at the end. */
export async function uploadRobot(
  target: string,
  options: UploadOptions,
  desk: Desk,
): Promise<void> {
  const robot = await loadRobot(target, options);
  const wanted = selectHubs(robot.hubs, options.hub);
  const bundles = await buildHubs(wanted);
  for (const warning of new Set(bundles.flatMap(({ warnings }) => warnings))) {
    console.error("Warning: " + warning);
  }
  const upload = options.ram ? uploadToRam : uploadToFlash;
  const failures: string[] = [];
  const noteFailure = (prefix: string) => (error: unknown) => {
    if (!(error instanceof UserError) || (!prefix && !failures.length)) throw error;
    failures.push(prefix + error.message);
  };
  await visitHubs(
    { robot, wanted, port: options.port, desk, onStuck },
    async (hub, { name, board }) => {
      const source = {
        bundle: bundles.find((bundle) => bundle.name === name)!,
        folder: robot.folder,
      };
      await upload(hub, source, terminalReporter(name)).catch(noteFailure(`${name}: `));
      return !boardProblem(hub.identity, board);
    },
  ).catch(noteFailure(""));
  if (failures.length) throw new UserError(failures.join("\n"));
}

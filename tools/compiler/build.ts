import { posix, resolve } from "node:path";
import { withProgress } from "../support/progress.ts";
import type { Bundle, HubProgram } from "./bundle.ts";
import { digest } from "./cache/digest.ts";
import { Recall } from "./cache/recall.ts";
import { confirmStages, packageVersions, stages } from "./cache/stages.ts";
import { Inputs } from "./inputs.ts";
import { withSlashes } from "../support/paths.ts";
import type { Built } from "./bundler.ts";

const versions = packageVersions();
let loadingBundler: Promise<typeof import("./bundler.ts")> | undefined;

/** The compiler takes seconds to load, and a program that has not changed does not need it. */
function loadBundler(): Promise<typeof import("./bundler.ts")> {
  loadingBundler ??= import("./bundler.ts").finally(confirmStages);
  return loadingBundler;
}

function withPaths(built: Built, change: (path: string) => string): Built {
  const map = { ...built.map, sources: built.map.sources.map(change) };
  return { ...built, map, files: built.files.map(change) };
}

async function findOrBuild(hub: HubProgram): Promise<Built> {
  const { name, program, board, optimise = true } = hub;
  const entry = withSlashes(resolve(program));
  const folder = withSlashes(resolve(hub.folder ?? posix.dirname(entry)));
  const inputs = new Inputs();
  const subject = [versions, board, optimise, posix.relative(folder, entry), inputs.text(entry)];
  const recall = (): Recall<Built> =>
    new Recall(digest(stages.bundle, subject), posix.dirname(entry));
  const found = recall().find();
  if (found) return withPaths(found, (path) => resolve(recall().absolute(path)));

  const built = await withProgress(`Building ${name}`, async () => {
    const { bundleProgram } = await loadBundler();
    return bundleProgram(entry, { board, folder, optimise }, inputs);
  });
  if (built.warnings.length) inputs.dependsOnPlace = true;
  recall().keep(
    inputs,
    withPaths(built, (path) => recall().portable(path)),
  );
  return built;
}

/**
 * Builds each hub's program into a bundle, or takes that from the cache.
 * Throws a `UserError` for a fault in one.
 */
export async function buildHubs(hubs: HubProgram[]): Promise<Bundle[]> {
  const bundles: Bundle[] = [];
  for (const hub of hubs) {
    const { name, board } = hub;
    const { map, ...built } = await findOrBuild(hub);
    bundles.push({ name, board, ...built, map: JSON.stringify({ ...map, file: name + ".js" }) });
  }
  return bundles;
}

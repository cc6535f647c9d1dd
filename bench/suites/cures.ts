// Whether storms catch each kind of fault once its cure is taken out of the library.
import { dirname, join } from "node:path";
import { writeFolder } from "../../test/support/build.ts";
import { bundleProgram } from "../../tools/compiler/bundler.ts";
import { Inputs, type Question } from "../../tools/compiler/inputs.ts";
import type { BuiltRobot } from "../../tools/sim/simulation.ts";
import { Storms } from "../../tools/sim/storm/storm.ts";
import { libraryFolder, withSlashes } from "../../tools/support/paths.ts";
import type { Figures } from "../benchmark.ts";
import { cures, IMPORTS, type Cure, type Edit } from "../cures.ts";

const MOST_STORMS = 50;

/** The disk, with some files of the library edited. Nothing is written. */
class EditedInputs extends Inputs {
  private readonly edited = new Map<string, string>();

  constructor(edits: Edit[]) {
    super();
    for (const [file, cure, without] of edits) {
      const path = `${libraryFolder}/${file}`;
      const pieces = (this.text(path) ?? "").split(cure);
      if (pieces.length !== 2) {
        throw new Error(`modules/${file} must hold "${cure}" once. Update bench/cures.ts.`);
      }
      this.edited.set(path, pieces.join(without));
    }
  }

  override ask(question: Question, path: string): string | undefined {
    return (question === "text" && this.edited.get(path)) || super.ask(question, path);
  }
}

function withImports(source: string): string {
  const lines = IMPORTS.flatMap(({ library, names }) => {
    const used = names.filter((name) => RegExp(`\\b${name}\\b`).test(source));
    return used.length
      ? `import { ${used.join(", ")} } from "espruino-robot-tools/${library}";`
      : [];
  });
  return [...lines, source].join("\n");
}

async function stormsOf(cure: Cure, edits: Edit[]): Promise<Storms> {
  const hubs: BuiltRobot["hubs"] = [];
  for (const [name, { source, ...settings }] of Object.entries(cure.hubs)) {
    const entry = withSlashes(join(writeFolder({ "hub.ts": withImports(source) }), "hub.ts"));
    const target = { board: "ESP32", folder: dirname(entry), optimise: true } as const;
    const { map, ...built } = await bundleProgram(entry, target, new EditedInputs(edits));
    const bundle = { ...built, name, board: target.board, map: JSON.stringify(map) };
    hubs.push({ ...settings, bundle });
  }
  return new Storms({ folder: ".", hubs, devices: cure.devices, scenario: cure.scenario });
}

/** The first seed whose storm reports the fault without the cure, and nothing at all with it. */
export async function firstCatch(cure: Cure): Promise<number | undefined> {
  const [uncured, cured] = [await stormsOf(cure, cure.edits), await stormsOf(cure, [])];
  for (let seed = 1; seed <= MOST_STORMS; seed++) {
    const isCaught = uncured.run(seed).violations.some((text) => cure.found.test(text));
    if (isCaught && !cured.run(seed).violations.length) return seed;
  }
  return undefined;
}

export async function measure(): Promise<Figures> {
  const figures: Figures = { "cures.missed": 0 };
  for (const [name, cure] of Object.entries(cures)) {
    const seed = await firstCatch(cure);
    if (seed) figures[`cures.${name}Seed`] = seed;
    else {
      figures["cures.missed"]++;
      console.error(`No storm of ${MOST_STORMS} tells ${name} from its cure.`);
    }
  }
  return figures;
}

// Builds every hub of every example into its `build` folder: npx rollup -c
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { register } from "tsx/esm/api";

// In this repository the tools run from source. A user imports "espruino-robot-tools/rollup".
register();
const { espruino } = await import("./tools/compiler/index.ts");
const { CONFIG_FILE, loadRobot } = await import("./tools/sim/config/robot.ts");

const examples = fileURLToPath(new URL("examples", import.meta.url));
const folders = readdirSync(examples)
  .map((name) => join(examples, name))
  .filter((folder) => existsSync(join(folder, CONFIG_FILE)));
const robots = await Promise.all(folders.map((folder) => loadRobot(folder)));

export default robots.flatMap(({ folder, hubs }) =>
  hubs.map(({ name, program, board }) => ({
    input: program,
    output: { file: join(folder, "build", name + ".js"), sourcemap: "hidden" },
    plugins: [espruino({ board })],
  })),
);

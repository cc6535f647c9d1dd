// A robot with nothing in it yet, for somebody who would only have to delete an example.
import { packageName } from "../support/package-root.ts";

/** The files by path. `robotName` is for the day that it gets a radio. */
export function blankFiles(robotName: string): Record<string, string> {
  return {
    "robot.ts": `// The hub runs this program whenever it gets power.
console.log("hello");
`,
    "name.ts": `/** How the hubs find each other: 1 to 8 letters that no other robot nearby has. */
export const ROBOT_NAME = "${robotName}";
`,
    "robot.config.ts": `// The robot's hubs, and what the simulator and the wiring pictures show on them.
import { defineRobot } from "${packageName}/sim";

export default defineRobot({
  version: 1,
  hubs: {
    // List each part under devices, as in { gate: servo({ pin: 4 }) }, and import servo above.
    robot: { program: "robot.ts", devices: {} },
  },
});
`,
    "README.md": `# My robot

\`robot.ts\` is its program, and \`robot.config.ts\` lists its parts.
[A robot of your own](node_modules/${packageName}/docs/own-robot.md) shows how to fill them in.

\`\`\`sh
npx robot-tools sim
npx robot-tools wiring
npx robot-tools upload
\`\`\`
`,
  };
}

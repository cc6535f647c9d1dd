// A new robot's test holds the robot to what its example does in the simulator.
import { simulate } from "../sim/simulate.ts";
import { packageName } from "../support/package-root.ts";

/** Enough to show the robot at work, and few enough to keep up to date. */
const MAX_LINES = 12;

/** The first things that the hubs and the scenario say, in the form that the test compares. */
export async function recordStory(folder: string): Promise<string[]> {
  const sim = await simulate(folder);
  const story: string[] = [];
  try {
    sim.onEntry(({ hub, text }) => story.push(`${hub ?? "scenario"}: ${text}`));
    sim.runUntil(() => story.length >= MAX_LINES, sim.seconds * 1000);
  } finally {
    sim.close();
  }
  return story.slice(0, MAX_LINES);
}

/** The text of test/robot.test.ts, which expects the lines of `story`. */
export function firstTest(story: string[]): string {
  return `import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { simulate, type Simulation } from "${packageName}/sim";

describe("the robot, in the scenario of robot.config.ts", () => {
  let sim: Simulation;
  const story: string[] = [];

  before(async () => {
    sim = await simulate(fileURLToPath(new URL("..", import.meta.url)));
    sim.onEntry(({ hub, text }) => story.push(\`\${hub ?? "scenario"}: \${text}\`));
    sim.run(sim.seconds * 1000);
  });
  after(() => sim?.close());

  it("throws nothing, and breaks no rule of the firmware", () => {
    assert.deepEqual(sim.faults, []);
  });

  it("does what it should, in this order", () => {
    // Each is a hub's name and a line that it prints. Change them as you change the robot.
    const expected: string[] = [
${story.map((line) => `      ${JSON.stringify(line)},\n`).join("")}    ];
    // Other lines may come in between.
    let found = 0;
    for (const line of story) if (line === expected[found]) found++;
    assert.equal(expected[found], undefined, \`No "\${expected[found]}" in:\\n\${story.join("\\n")}\`);
  });
});
`;
}

// Puts every example through the storms whose seeds are its arguments, for suites/storm.ts.
import { Storms } from "../tools/sim/storm/storm.ts";
import { buildExample, exampleNames } from "./examples.ts";

const seeds = process.argv.slice(2).map(Number);
for (const example of exampleNames) {
  const storms = new Storms(await buildExample(example));
  const reports = seeds.map((seed) => storms.run(seed));
  await new Promise((sent) => process.send!({ example, reports }, sent));
}
process.disconnect();

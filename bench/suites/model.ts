// How far the simulator's cost model is from true instruction counts, for every hub of every
// example. None of them was used to fit it. Above 0 the model charges too much.
import { leaveOut, type Figures } from "../benchmark.ts";
import { Counter, type Count } from "../counted/count.ts";
import { buildExample, exampleNames } from "../examples.ts";

/** The first stretch is the top level, whose callback is over by the time that the run goes on. */
const STRETCHES_MS = [0, 3000];

const errorPercent = ({ charged, counted }: Count): number => 100 * (charged / counted - 1);
const worstOf = (errors: number[]): number => Math.max(...errors.map(Math.abs));

export async function measure(): Promise<Figures> {
  const counter = new Counter();
  try {
    if (counter.lack) {
      leaveOut("the model's errors", counter.lack);
      return {};
    }
    const [ofStartups, ofRuns]: Figures[] = [{}, {}];
    for (const example of exampleNames) {
      const counts = counter.count(await buildExample(example), STRETCHES_MS);
      for (const [hub, [startup, run]] of counts) {
        ofStartups[`model.${example}.${hub}StartupErrorPercent`] = errorPercent(startup);
        ofRuns[`model.${example}.${hub}ErrorPercent`] = errorPercent(run);
      }
    }
    return {
      "model.worstErrorPercent": worstOf(Object.values(ofRuns)),
      "model.worstStartupErrorPercent": worstOf(Object.values(ofStartups)),
      ...ofRuns,
      ...ofStartups,
    };
  } finally {
    counter.close();
  }
}

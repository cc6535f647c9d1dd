// How far the simulator's cost model is from true instruction counts, for every hub of every
// example. None of them was used to fit it. Above 0 the model charges too much.
import { leaveOut, type Figures } from "../benchmark.ts";
import { Counter } from "../counted/count.ts";
import { buildExample, exampleNames } from "../examples.ts";

const RUN_MS = 3000;

export async function measure(): Promise<Figures> {
  const counter = new Counter();
  try {
    if (counter.lack) {
      leaveOut("the model's errors", counter.lack);
      return {};
    }
    const errors: Figures = {};
    for (const example of exampleNames) {
      const counts = counter.count(await buildExample(example), RUN_MS);
      for (const [hub, { charged, counted }] of counts) {
        errors[`model.${example}.${hub}ErrorPercent`] = 100 * (charged / counted - 1);
      }
    }
    const worst = Math.max(...Object.values(errors).map(Math.abs));
    return { "model.worstErrorPercent": worst, ...errors };
  } finally {
    counter.close();
  }
}

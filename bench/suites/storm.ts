// Every example under 50 storms of hiccups, link cuts and restarts, shared among the processors.
import { fork } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import type { StormReport } from "../../tools/sim/index.ts";
import type { Figures } from "../benchmark.ts";
import { buildExample, exampleNames } from "../examples.ts";

const SEEDS = Array.from({ length: 50 }, (_, index) => index + 1);
const WORKERS = Math.min(availableParallelism(), 8);
const WORKER = fileURLToPath(new URL("../storm-worker.ts", import.meta.url));

export async function measure(): Promise<Figures> {
  const figures: Figures = { "storm.violations": 0, "storm.runs": 0 };
  for (const example of exampleNames) {
    // Building here leaves the bundles in the cache for all the workers.
    await buildExample(example);
    figures[`storm.${example}Violations`] = 0;
  }

  function count({ example, reports }: { example: string; reports: StormReport[] }): void {
    for (const { seed, violations } of reports) {
      figures["storm.runs"]++;
      figures["storm.violations"] += violations.length;
      figures[`storm.${example}Violations`] += violations.length;
      for (const text of violations) console.error(`${example}, seed ${seed}: ${text}`);
    }
  }

  const shares = Array.from({ length: WORKERS }, async (_, worker) => {
    const seeds = SEEDS.filter((seed) => seed % WORKERS === worker);
    const [status] = await once(fork(WORKER, seeds.map(String)).on("message", count), "close");
    if (status !== 0) throw new Error("A worker of the storm benchmark failed.");
  });
  await Promise.all(shares);
  return figures;
}

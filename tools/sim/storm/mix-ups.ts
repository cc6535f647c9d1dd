// A part of the wrong model is no passing fault: no program can ride it out, and one may well end
// with an error. So it gets a run of its own, in which only what the hub says is judged.
import type { Simulation } from "../simulation.ts";

/** A program may wait this long for a part that starts slowly, before it says anything. */
const LONGEST_MS = 32_000;
const BLAMES_WIRING = /\b(wir(e|es|ed|ing)|cable|SDA|SCL|TX|RX)\b/i;
/** The advice that follows the blame may come a moment later. */
const LAST_WORD_MS = 500;

/**
 * Runs a simulation from time 0, with the lookalike of one of its devices in that one's place.
 * @param usualLines What the hubs print when all is well.
 * @returns The violation, if a hub blames the wiring and gives no clue to the true cause.
 */
export function judgeMixUp(simulation: Simulation, index: number, usualLines: string[]): string[] {
  const { name, hub, model } = simulation.devices[index];
  const lookalike = model.lookalike!;
  let blame: string | undefined;
  let hasClue = false;
  simulation.onEntry(({ kind, text }) => {
    if (kind !== "log" || usualLines.includes(text)) return;
    if (BLAMES_WIRING.test(text)) blame ??= text;
    hasClue ||= lookalike.clue.test(text);
  });
  lookalike.swapIn();
  if (!simulation.runUntil(() => !!blame, LONGEST_MS)) return [];
  simulation.run(LAST_WORD_MS);
  return hasClue ? [] : [`With ${lookalike.name} as ${name}, ${hub} blames the wiring: ${blame}`];
}

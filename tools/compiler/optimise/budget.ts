// Some passes buy time with blocks, of which a hub has few. Each may spend only so many.
import { sizeOf, type Program } from "./tree.ts";

/** A change that takes blocks. */
export interface Offer {
  /** The instructions that it is guessed to save in a second. */
  gain: number;
  blocks: number;
}

/** What a block must save in a second. */
const LEAST_GAIN = 5000;

/** The sizes, in nodes, between which a measure comes in. A few more lines then change little. */
type Ramp = [from: number, to: number];

/** A program of this size may not fit at all, so it gives up some speed for blocks. */
const CROWDED: Ramp = [12_000, 14_000];

/** One of this size needs 2100 to 2250 blocks. A part of the overfull measures saves some, at little cost. */
const FULL: Ramp = [17_800, 18_300];
const FULL_SHARE = 0.25;

/** One of this size needs some 2300 blocks. The rest saves more, but can nearly double its load. */
const OVERFULL: Ramp = [19_700, 20_200];

const shareOf = (size: number, [from, to]: Ramp): number =>
  Math.min(Math.max((size - from) / (to - from), 0), 1);

/** How far `program` counts as crowded, and as overfull, each from 0 to 1. */
export function fullnessOf(program: Program): { crowded: number; overfull: number } {
  const size = sizeOf(program);
  const overfull = FULL_SHARE * shareOf(size, FULL) + (1 - FULL_SHARE) * shareOf(size, OVERFULL);
  return { crowded: shareOf(size, CROWDED), overfull };
}

/** The offers that give most for their blocks, up to `budget` in all, or less in a large program. */
export function bestOffers<Item extends Offer>(
  offers: Iterable<Item>,
  budget: number,
  program: Program,
): Item[] {
  const { crowded, overfull } = fullnessOf(program);
  budget *= (1 - crowded / 2) * (1 - overfull * 0.75);
  const worthy = [...offers].filter(({ gain, blocks }) => gain >= LEAST_GAIN * blocks);
  const taken: Item[] = [];
  for (const offer of worthy.sort((a, b) => b.gain / b.blocks - a.gain / a.blocks)) {
    if (offer.blocks > budget) continue;
    budget -= offer.blocks;
    taken.push(offer);
  }
  return taken;
}

// Chooses the hiccups of one storm.
import type { Random } from "../core/random.ts";
import type { HiccupKind, HiccupSize } from "../hiccups/hiccup.ts";
import type { HiccupTarget, Simulation } from "../simulation.ts";

/** A hiccup that is to come. */
export interface PlannedHiccup {
  atMs: number;
  kind: HiccupKind;
  size: Partial<HiccupSize>;
  /** Several only for a stall, as when both wheels meet a wall. */
  victims: { name: string; target: HiccupTarget }[];
}

/** The longest that a hiccup lasts. */
export const LONGEST_HICCUP_MS = 5000;
const [FEWEST, MOST] = [3, 6];
const FIRST_MS = 600;

/** Most are over in a moment, and some outlast every retry. */
const outage = (random: Random): Partial<HiccupSize> => ({
  ms: random.chance(0.3) ? LONGEST_HICCUP_MS : random.integer(100, 2000),
});
const hundredths = (value: number): number => Math.round(100 * value) / 100;

const SIZES: Record<HiccupKind, (random: Random) => Partial<HiccupSize>> = {
  failedTransfer: (random) => ({ count: random.integer(1, 4) }),
  wrongReading: (random) => ({ count: random.integer(1, 2) }),
  unplugged: outage,
  // A dip so short that no transfer fails is the hardest to notice.
  reset: (random) => ({ ms: random.chance(0.5) ? 0 : random.integer(1, 300) }),
  gearPlay: (random) => ({ degrees: random.integer(1, 5) }),
  stall: outage,
  sag: (random) => ({ level: hundredths(random.between(0.4, 0.9)), ms: random.integer(50, 1000) }),
  busy: (random) => ({ ms: random.integer(50, 500) }),
  linkCut: outage,
};

/** Two of these in a row would add up to more than a robot can be asked to ride out. */
const ONCE_ONLY: HiccupKind[] = ["stall", "busy", "unplugged"];

function victimsByKind(
  simulation: Simulation,
  usesRadio: boolean,
): Map<HiccupKind, PlannedHiccup["victims"]> {
  const victims = new Map<HiccupKind, PlannedHiccup["victims"]>();
  const add = (name: string, target: HiccupTarget, isOnBus: boolean): void => {
    for (const kind of simulation.hiccupsOf(target)) {
      // No program can tell a bare wire that has come off from a reading.
      if ((kind === "unplugged" && !isOnBus) || (kind === "linkCut" && !usesRadio)) continue;
      victims.set(kind, [...(victims.get(kind) ?? []), { name, target }]);
    }
  };
  for (const hub of simulation.hubs) add(hub.name, hub, false);
  for (const { name, hub, model } of simulation.devices) {
    add(hub ? `${hub}.${name}` : name, model, simulation.hiccups.isOnBus(model));
  }
  return victims;
}

/** A few hiccups, in order of time, that begin before `lastMs`. */
export function planStorm(
  simulation: Simulation,
  random: Random,
  { lastMs, usesRadio }: { lastMs: number; usesRadio: boolean },
): PlannedHiccup[] {
  const candidates = victimsByKind(simulation, usesRadio);
  const pick = <Item>(items: Item[]): Item => items[random.integer(0, items.length - 1)];
  const plan = Array.from({ length: random.integer(FEWEST, MOST) }, (): PlannedHiccup => {
    const [kind, all] = pick([...candidates]);
    if (ONCE_ONLY.includes(kind)) candidates.delete(kind);
    const victims = kind === "stall" && random.chance(0.5) ? all : [pick(all)];
    return { atMs: random.integer(FIRST_MS, lastMs), kind, size: SIZES[kind](random), victims };
  });
  return plan.sort((a, b) => a.atMs - b.atMs);
}

/** A hiccup in words, such as `stall of left (ms: 800)`. */
export function describeHiccup({ kind, size, victims }: PlannedHiccup): string {
  const figures = Object.entries(size).map(([name, value]) => `${name}: ${value}`);
  return `${kind} of ${victims.map(({ name }) => name).join(" and ")} (${figures.join(", ")})`;
}

import type { Clock } from "../core/scheduler.ts";
import type { Hub } from "../hub.ts";
import type { HiccupHooks } from "./hiccup.ts";

/** Below this share of its voltage, a battery leaves the board's regulator too little. */
const BROWN_OUT_LEVEL = 0.5;

/** What can go wrong with a hub, apart from its radio. */
export function hubHiccups(hub: Hub, clock: Clock): HiccupHooks {
  const sags: { level: number }[] = [];
  let isBrownedOut = false;

  function applySags(): void {
    hub.supply = Math.min(1, ...sags.map(({ level }) => level));
    if (hub.supply < BROWN_OUT_LEVEL && hub.powered) {
      isBrownedOut = true;
      hub.powerOff();
    } else if (hub.supply >= BROWN_OUT_LEVEL && isBrownedOut) {
      isBrownedOut = false;
      hub.powerOn(true);
    }
  }

  function sag(level: number, ms: number): void {
    const entry = { level };
    sags.push(entry);
    applySags();
    clock.after(ms, () => {
      sags.splice(sags.indexOf(entry), 1);
      applySags();
    });
  }

  return {
    sag: ({ level, ms }) => sag(level, ms),
    reset: ({ ms }) => sag(0, ms),
    busy: ({ ms }) => void hub.chip.queue.push(0, () => hub.chip.block(ms)),
  };
}

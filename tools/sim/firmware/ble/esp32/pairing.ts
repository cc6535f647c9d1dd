// An ESP32 with a service asks every device that it links with to pair.
import type { BleConnection } from "../../../radio/connection.ts";

/** How long the stack waits for an answer. */
const answerLimitMs = 30_000;
/** How long it keeps a link on which pairing has failed, unless it sends something meanwhile. */
const graceMs = 3000;

/** Drops the link if the other end declines or ignores the request, and the hub then stays quiet. */
export function askToPair(link: BleConnection): void {
  const { end } = link;
  const { answer, afterMs } = end.other.station.pairing;
  if (answer === "accept") return;
  const { clock } = end.station.air;
  clock.after(answer === "ignore" ? answerLimitMs : Math.min(afterMs, answerLimitMs), () => {
    const { packetsQueued } = end;
    clock.after(graceMs, () => {
      if (end.packetsQueued === packetsQueued) link.disconnect();
    });
  });
}

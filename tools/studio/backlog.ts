// What a page has not read yet waits in this process, so it needs a bound.
import type { WebSocket } from "ws";

/** A page that is this far behind misses whatever it will be told again, such as frames. */
const BEHIND_BYTES = 1 << 20;
/** One that is this far behind is cut off. It connects again, and starts afresh. */
const LOST_BYTES = 8 * BEHIND_BYTES;

/** Whether a page is to be spared all that it can do without. */
export const isBehind = (socket: WebSocket): boolean => socket.bufferedAmount >= BEHIND_BYTES;

/** Sends what a page cannot do without. */
export function deliver(socket: WebSocket, message: string): void {
  if (socket.bufferedAmount >= LOST_BYTES) socket.terminate();
  else socket.send(message);
}

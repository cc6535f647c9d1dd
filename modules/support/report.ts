import { hasListener } from "../board/events.ts";

/**
 * Emits `event` with `problem` and `detail`. If nobody listens, the problem is printed instead.
 * @returns Whether anybody listens.
 */
export function report(
  source: object,
  event: string,
  problem: string | Error,
  detail?: unknown,
): boolean {
  const heard = hasListener(source, event);
  if (heard) (source as Espruino.Emitter<unknown>).emit(event, problem, detail);
  else console.log((problem as Error).message || problem);
  return heard;
}

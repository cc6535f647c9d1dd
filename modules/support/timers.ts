// Espruino gives the id of a timer that has ended to the next one. So a field that holds a timer is
// 0 whenever none is running, and the callback of a timeout first sets it to 0.

/** Ends a timeout or interval, if `timer` is one. Use it as `this.timer = stopTimer(this.timer)`. */
export function stopTimer(timer: number | undefined): 0 {
  if (timer) clearTimeout(timer);
  return 0;
}

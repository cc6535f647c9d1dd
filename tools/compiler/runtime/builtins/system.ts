// Clocks and the console.

/** `performance.now`. */
export function preciseNow(): number {
  return getTime() * 1000;
}

/** `Date.now`. The native one has a fraction. */
export function dateNow(): number {
  return Math.floor(Date.now());
}

/** `date.getTime()`, likewise. */
export function wholeTime(date: Date): number {
  return Math.floor(date.getTime());
}

/** `console.assert`. */
export function assert(condition: unknown, ...values: unknown[]): void {
  if (condition) return;
  values.unshift(values.length ? "Assertion failed:" : "Assertion failed");
  // eslint-disable-next-line prefer-spread -- a spread would copy the list
  console.log.apply(console, values);
}

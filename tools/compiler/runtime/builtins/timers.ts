// Espruino gives the id of a timer or watch that has ended to the next one, so that clearing a stale
// id would end somebody else's. A program gets handles instead, each of which is used only once.

type Callback = (...args: unknown[]) => void;

/** Handles lie above this. A lower number is a native id, from code outside the bundle. */
const FIRST_HANDLE = 1e9;

let lastHandle = FIRST_HANDLE;
/** The native id for each handle that is still running. */
let timers: Record<number, number> = {};
let watches: Record<number, number> = {};

function fire(handle: number, callback: Callback): void {
  delete timers[handle];
  callback();
}

/** `setTimeout` of a function that takes no arguments. */
export function after(callback: Callback, ms?: number): number {
  const handle = ++lastHandle;
  timers[handle] = setTimeout(fire, ms!, handle, callback);
  return handle;
}

/** `setTimeout`. */
export function afterWith(callback: Callback | string, ms?: number, ...args: unknown[]): number {
  if (typeof callback === "string") return setTimeout(callback as never, ms);
  // eslint-disable-next-line prefer-spread -- a spread would copy the list
  return after(() => callback.apply(undefined, args), ms);
}

/** `setInterval` of a function that takes no arguments. */
export function every(callback: Callback, ms: number): number {
  const handle = ++lastHandle;
  timers[handle] = setInterval(callback, ms);
  return handle;
}

/** `setInterval`. */
export function everyWith(callback: Callback, ms: number, ...args: unknown[]): number {
  // eslint-disable-next-line prefer-spread -- a spread would copy the list
  return every(args.length ? () => callback.apply(undefined, args) : callback, ms);
}

/** `clearTimeout(handle)`. Given undefined, the native one throws. */
export function clearTimer(handle: number): void {
  const id = handle > FIRST_HANDLE ? timers[handle] : handle;
  if (!id) return;
  delete timers[handle];
  clearTimeout(id);
}

/** `clearTimeout()`, which ends all timers. */
export function clearAllTimers(): void {
  timers = {};
  clearTimeout();
}

/** `changeInterval`. */
export function changeTimer(handle: number, ms: number): void {
  const id = handle > FIRST_HANDLE ? timers[handle] : handle;
  if (!id) throw new Error("Unknown Interval");
  changeInterval(id, ms);
}

/** `setWatch`. */
export function watch(
  callback: (event: Espruino.WatchEvent) => void,
  pin: Espruino.PinLike,
  options?: Espruino.WatchOptions | boolean,
): number {
  const handle = ++lastHandle;
  const repeats = typeof options === "object" ? options.repeat : options;
  const once = (event: Espruino.WatchEvent): void => {
    delete watches[handle];
    callback(event);
  };
  const id = setWatch(repeats || typeof callback === "string" ? callback : once, pin, options);
  if (!id) return id;
  watches[handle] = id;
  return handle;
}

/** `clearWatch(handle)`. */
export function endWatch(handle: number): void {
  const id = handle > FIRST_HANDLE ? watches[handle] : handle;
  if (!id) return;
  delete watches[handle];
  clearWatch(id);
}

/** `clearWatch()`, which ends all watches. */
export function endAllWatches(): void {
  watches = {};
  clearWatch();
}

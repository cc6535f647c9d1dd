// For calls whose receiver has a type that does not say what it is.

type Method = (...args: unknown[]) => unknown;
type Test = (value: unknown) => boolean;

export function isArray(value: unknown): boolean {
  return Array.isArray(value);
}

export function isTyped(value: unknown): boolean {
  return !!value && !!(value as Uint8Array).subarray && !(value instanceof ArrayBuffer);
}

export function isBuffer(value: unknown): boolean {
  return value instanceof ArrayBuffer;
}

export function isDataView(value: unknown): boolean {
  return value instanceof DataView;
}

export function isString(value: unknown): boolean {
  return typeof value === "string";
}

export function isNumber(value: unknown): boolean {
  return typeof value === "number";
}

export function isPromise(value: unknown): boolean {
  return value instanceof Promise;
}

export function isDate(value: unknown): boolean {
  return value instanceof Date;
}

/** `standIn`, which takes its receiver as the first argument, as a method. */
export function asMethod(standIn: Method): Method {
  return function (this: unknown, ...args: unknown[]) {
    args.unshift(this);
    // eslint-disable-next-line prefer-spread -- a spread would copy the list
    return standIn.apply(undefined, args);
  };
}

/** The method `name` of `receiver`, ready to call. `choices` holds a test, then its stand-in. */
export function dispatch(receiver: unknown, name: string, choices: (Test | Method)[]): unknown {
  for (let at = 0; at < choices.length; at += 2) {
    if (choices[at](receiver)) return asMethod(choices[at + 1]).bind(receiver);
  }
  const own = (receiver as Record<string, Method | undefined>)[name];
  // Espruino would bind a bound function anew.
  return own && ((...args: unknown[]) => own.apply(receiver, args));
}

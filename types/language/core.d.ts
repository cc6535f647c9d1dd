// Objects, functions, errors and the global functions.
/* eslint-disable @typescript-eslint/no-empty-object-type,
   @typescript-eslint/no-explicit-any,
   no-shadow-restricted-names,
   no-var */

declare const NaN: number;
declare const Infinity: number;
/** The whole number at the start of `text`, or NaN. */
declare function parseInt(text: string, radix?: number): number;
/** The decimal number at the start of `text`, or NaN. */
declare function parseFloat(text: string): number;
declare function isNaN(value: number): boolean;
declare function isFinite(value: number): boolean;
declare function encodeURIComponent(text: string | number | boolean): string;
declare function decodeURIComponent(text: string): string;
/** Calls `callback` as soon as the running code has returned. */
declare function queueMicrotask(callback: () => void): void;
/** A deep copy of plain objects, arrays, typed arrays and dates. */
declare function structuredClone<T>(value: T): T;
declare const performance: {
  /** The hub's clock in ms, with fractions. Only differences mean something. */
  now(): number;
};

type PropertyKey = string | number | symbol;

interface PropertyDescriptor {
  value?: any;
  get?(): any;
  set?(value: any): void;
  /** Ignored by Espruino, as are `writable` and `configurable`. */
  enumerable?: boolean;
  writable?: boolean;
  configurable?: boolean;
}
type PropertyDescriptorMap = Record<PropertyKey, PropertyDescriptor>;

interface Object {
  constructor: Function;
  hasOwnProperty(key: PropertyKey): boolean;
  toString(): string;
  valueOf(): Object;
}

interface ObjectConstructor {
  new (): Object;
  readonly prototype: Object;
  keys(object: {}): string[];
  values<T>(object: { [key: string]: T } | ArrayLike<T>): T[];
  values(object: {}): any[];
  entries<T>(object: { [key: string]: T } | ArrayLike<T>): [string, T][];
  entries(object: {}): [string, any][];
  fromEntries<T = any>(entries: Iterable<readonly [PropertyKey, T]>): { [key: string]: T };
  fromEntries(entries: Iterable<readonly any[]>): any;
  assign<T extends {}, A, B = unknown, C = unknown>(target: T, a: A, b?: B, c?: C): T & A & B & C;
  assign(target: object, ...sources: any[]): any;
  hasOwn(object: object, key: PropertyKey): boolean;
  is(a: unknown, b: unknown): boolean;
  /** Makes the type read-only. Nothing stops a write at run time. */
  freeze<F extends Function>(callable: F): F;
  freeze<Table extends Record<string, Literal | object>, Literal extends string | number | boolean>(
    object: Table,
  ): Readonly<Table>;
  freeze<T>(object: T): Readonly<T>;
  /** Has no effect at run time. */
  seal<T>(object: T): T;
  /** Has no effect at run time. */
  preventExtensions<T>(object: T): T;
  create(prototype: object | null, properties?: Record<string, PropertyDescriptor>): any;
  getPrototypeOf(object: unknown): any;
  setPrototypeOf(object: unknown, prototype: object | null): any;
  getOwnPropertyNames(object: unknown): string[];
  getOwnPropertyDescriptor(object: unknown, key: PropertyKey): PropertyDescriptor | undefined;
  getOwnPropertyDescriptors(object: unknown): Record<string, PropertyDescriptor>;
  /** Replaces the whole property, so give `get` and `set` together. */
  defineProperty<T>(object: T, key: PropertyKey, property: PropertyDescriptor & ThisType<any>): T;
  defineProperties<T>(object: T, properties: PropertyDescriptorMap & ThisType<any>): T;
}
declare var Object: ObjectConstructor;

interface Function {
  prototype: any;
  call(this: Function, self: any, ...args: any[]): any;
  apply(this: Function, self: any, args?: any): any;
  bind(this: Function, self: any, ...args: any[]): any;
}
declare var Function: { new (...source: string[]): Function; readonly prototype: Function };

interface CallableFunction extends Function {
  call<Self, Args extends any[], Result>(
    this: (this: Self, ...args: Args) => Result,
    self: Self,
    ...args: Args
  ): Result;
  /** Espruino passes 256 arguments at most. */
  apply<Self, Args extends any[], Result>(
    this: (this: Self, ...args: Args) => Result,
    self: Self,
    args?: Args,
  ): Result;
  bind<F>(this: F, self: ThisParameterType<F>): OmitThisParameter<F>;
  bind<Self, Given extends any[], Rest extends any[], Result>(
    this: (this: Self, ...args: [...Given, ...Rest]) => Result,
    self: Self,
    ...args: Given
  ): (...args: Rest) => Result;
}
interface NewableFunction extends Function {}

interface IArguments extends Iterable<any> {
  [index: number]: any;
  length: number;
}

interface Boolean {
  valueOf(): boolean;
}
interface BooleanConstructor {
  <T>(value?: T): boolean;
}
declare var Boolean: BooleanConstructor;

interface Error {
  name: string;
  message: string;
  stack?: string;
  cause?: unknown;
}
interface ErrorOptions {
  cause?: unknown;
}
interface ErrorConstructor<Kind = Error> {
  new (message?: string, options?: ErrorOptions): Kind;
  (message?: string, options?: ErrorOptions): Kind;
  readonly prototype: Kind;
}
declare var Error: ErrorConstructor;
interface RangeError extends Error {}
declare var RangeError: ErrorConstructor<RangeError>;
interface ReferenceError extends Error {}
declare var ReferenceError: ErrorConstructor<ReferenceError>;
interface SyntaxError extends Error {}
declare var SyntaxError: ErrorConstructor<SyntaxError>;
interface TypeError extends Error {}
declare var TypeError: ErrorConstructor<TypeError>;
interface AggregateError extends Error {
  errors: any[];
}
declare var AggregateError: {
  new (errors: Iterable<any>, message?: string): AggregateError;
  readonly prototype: AggregateError;
};

interface JSON {
  parse(text: string, reviver?: (this: any, key: string, value: any) => any): any;
  /** Numbers keep 11 decimals at most. */
  stringify(
    value: unknown,
    replacer?: ((this: any, key: string, value: any) => any) | (string | number)[] | null,
    indent?: string | number,
  ): string;
}
declare var JSON: JSON;

/** Local time is UTC until `E.setTimeZone`, and the clock starts at 1970 until `setTime`. */
interface Date {
  getTime(): number;
  valueOf(): number;
  getFullYear(): number;
  getMonth(): number;
  getDate(): number;
  getDay(): number;
  getHours(): number;
  getMinutes(): number;
  getSeconds(): number;
  getMilliseconds(): number;
  getTimezoneOffset(): number;
  setTime(ms: number): number;
  setFullYear(year: number, month?: number, day?: number): number;
  setMonth(month: number, day?: number): number;
  setDate(day: number): number;
  setHours(hours: number, minutes?: number, seconds?: number, ms?: number): number;
  setMinutes(minutes: number, seconds?: number, ms?: number): number;
  setSeconds(seconds: number, ms?: number): number;
  setMilliseconds(ms: number): number;
  toISOString(): string;
  toUTCString(): string;
  toJSON(): string;
}
interface DateConstructor {
  new (time?: number | string | Date): Date;
  new (year: number, month: number, ...dayToMs: number[]): Date;
  readonly prototype: Date;
  now(): number;
  parse(text: string): number;
}
declare var Date: DateConstructor;

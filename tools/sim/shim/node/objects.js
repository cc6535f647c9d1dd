// Where Espruino's arrays, functions and dates differ in ways that the compiler leaves as they are
// (jswrap_array.c, jswrap_object.c, jswrap_date.c).

const MAX_ARGUMENTS = 256;
const { concat, find, findIndex, map } = Array.prototype;
const { apply } = Reflect;
const { isArray } = Array;

const skippingHoles = (native) =>
  function (test, self) {
    return native.call(this, (item, index) => index in this && test.call(self, item, index, this));
  };

engine.extend(Array.prototype, {
  concat(...more) {
    return apply(concat, this, more).filter(() => true);
  },
  find: skippingHoles(find),
  findIndex: skippingHoles(findIndex),
  map(change, self) {
    const changed = map.call(this, change, self);
    while (isArray(changed) && changed.length && !(changed.length - 1 in changed)) changed.length--;
    return changed;
  },
});

engine.extend(Function.prototype, {
  apply(self, args) {
    if (args?.length > MAX_ARGUMENTS) {
      throw new Error(
        `Array passed to Function.apply is too big! Maximum ${MAX_ARGUMENTS} arguments, got ${args.length}`
      );
    }
    return apply(this, self, args ?? []);
  },
});

engine.extend(Date.prototype, {
  [Symbol.toPrimitive](hint) {
    return hint === "string" ? this.toString() : this.valueOf();
  },
});

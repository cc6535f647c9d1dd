// Espruino's E object and typed arrays in Node (jswrap_espruino.c, jswrap_arraybuffer.c).

const { floor, trunc } = Math;
const TypedArray = Object.getPrototypeOf(Uint8Array);
const nativeSet = TypedArray.prototype.set;
const { isView } = ArrayBuffer;
const { from } = Array;
const HubProxy = Proxy;
const setProperty = Reflect.set;

/** The numbers in a string, an array or a buffer. */
function elements(data) {
  if (typeof data === "string") return from(data, (letter) => letter.charCodeAt(0) & 255);
  return data instanceof ArrayBuffer ? new Uint8Array(data) : data;
}

/** Flattens numbers, strings, arrays and `{data, count}`, as every firmware call that takes bytes. */
function flatten(data, out = []) {
  if (typeof data === "number" || typeof data === "boolean") out.push(data & 255);
  else if (typeof data?.callback === "function") flatten(data.callback() ?? [], out);
  else if (data?.count !== undefined) for (let n = data.count; n > 0; n--) flatten(data.data, out);
  else {
    const items = elements(data);
    if (items?.length === undefined) {
      throw new TypeError("Expecting a number or something iterable, got " + typeof data);
    }
    for (let index = 0; index < items.length; index++) flatten(items[index], out);
  }
  return out;
}

function toByteString(...args) {
  let out = "";
  for (const byte of flatten(args)) out += String.fromCharCode(byte);
  return out;
}

engine.extend(TypedArray.prototype, {
  // What does not fit is cut off, not refused.
  set(source, offset) {
    source = elements(source);
    const room = this.length - (offset |= 0);
    if (source.length <= room) nativeSet.call(this, source, offset);
    else for (let index = 0; index < room; index++) this[offset + index] = source[index];
  },
});

// An ArrayBuffer has a length, and bytes by index. Only what its prototype lacks gets this far.
const isIndex = (key) => typeof key === "string" && key !== "" && key >= 0;
Object.setPrototypeOf(
  ArrayBuffer.prototype,
  new HubProxy(
    {},
    {
      get(target, key, buffer) {
        const isOwn = key === "length" || isIndex(key);
        return isOwn && buffer instanceof ArrayBuffer ? new Uint8Array(buffer)[key] : target[key];
      },
      set(target, key, value, buffer) {
        return isIndex(key)
          ? setProperty(new Uint8Array(buffer), key, value)
          : setProperty(target, key, value, buffer);
      },
    }
  )
);

function Uint24Array(source, byteOffset = 0, length) {
  const shares = source instanceof ArrayBuffer;
  const given = shares || typeof source === "number" ? undefined : elements(source);
  length = shares
    ? length || floor((source.byteLength - byteOffset) / 3)
    : (given?.length ?? source);
  const bytes = shares
    ? new Uint8Array(source, byteOffset, 3 * length)
    : new Uint8Array(3 * length);
  const { buffer, byteLength } = bytes;
  Object.assign(this, { length, buffer, byteOffset, byteLength });
  const byteAt = (key) => (isIndex(key) ? 3 * key : -1);
  const array = new HubProxy(this, {
    has: (target, key) => (byteAt(key) < 0 ? key in target : key < length),
    get(target, key) {
      const at = byteAt(key);
      if (at < 0) return target[key];
      return key < length ? bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) : undefined;
    },
    set(target, key, value) {
      for (let at = byteAt(key), byte = 0; at >= 0 && byte < 3; byte++) {
        bytes[at + byte] = value >> (8 * byte);
      }
      return true;
    },
  });
  if (given) array.set(given);
  return array;
}
for (const name of "every fill filter find findIndex forEach includes indexOf join reduce reverse slice some sort".split(
  " "
)) {
  Uint24Array.prototype[name] = Array.prototype[name];
}
engine.extend(Uint24Array.prototype, {
  [Symbol.iterator]: Array.prototype.values,
  toString: Array.prototype.toString,
  toJSON() {
    return from(this);
  },
  map(callback) {
    return new Uint24Array(from(this).map(callback));
  },
  set(source, offset = 0) {
    from(elements(source)).forEach((value, index) => (this[offset + index] = value));
  },
  subarray(begin = 0, end = this.length) {
    const [first, last] = [begin, end].map((at) =>
      Math.clip(at < 0 ? at + this.length : at, 0, this.length)
    );
    return last > first
      ? new Uint24Array(this.buffer, this.byteOffset + 3 * first, last - first)
      : new Uint24Array(0);
  },
});
global.Uint24Array = Uint24Array;

const isBuffer = (value) =>
  isView(value) || value instanceof ArrayBuffer || value instanceof Uint24Array;

function mapInPlace(source, target, map, bits) {
  if (!isBuffer(source) || !isBuffer(target))
    throw new Error("First 2 arguments should be array buffers");
  [source, target] = [elements(source), elements(target)];
  const width = (8 * source.byteLength) / source.length;
  const highFirst = !(bits < 0);
  bits = Math.abs(bits) || width;
  const mask = (1 << bits) - 1;
  let [read, held, store] = [0, 0, 0];
  for (
    let written = 0;
    (read < source.length || held >= bits) && written < target.length;
    written++
  ) {
    const index = read;
    for (; held < bits; held += width) {
      store = highFirst ? (store << width) | source[read++] : store | (source[read++] << held);
    }
    held -= bits;
    const value = (highFirst ? store >> held : store) & mask;
    if (!highFirst) store >>= bits;
    target[written] = !map ? value : typeof map === "function" ? map(value, index) : map[value];
  }
}

function HSBtoRGB(hue, saturation, brightness, format) {
  const sector = (hue - floor(hue)) * 6;
  const part = sector % 1;
  const [top, low, falling, rising] = [0, 1, part, 1 - part].map((share) =>
    trunc((1 - saturation * share) * (brightness * 255))
  );
  const [r, g, b] = [
    [top, rising, low],
    [falling, top, low],
    [low, top, rising],
    [low, falling, top],
    [rising, low, top],
    [top, low, falling],
  ][trunc(sector) % 6] ?? [0, 0, 0];
  if (!format || format === 24) return (b << 16) | (g << 8) | r;
  if (format === 16) return (b >> 3) | ((g >> 2) << 5) | ((r >> 3) << 11);
  return [r & 255, g & 255, b & 255];
}

function CRC32(data) {
  let crc = -1;
  for (const byte of flatten(data)) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc >>> 0;
}

const total = (data, term) =>
  from(elements(data)).reduce((sum, value, index) => sum + term(+value, index), 0);

const addresses = new WeakMap();
let lastAddress = 1;

/** A number that only this object has. Each plain value gets a new one. */
function addressOf(value) {
  if (Object(value) !== value) return ++lastAddress;
  if (!addresses.has(value)) addresses.set(value, ++lastAddress);
  return addresses.get(value);
}

global.E = {
  toString: toByteString,
  toFlatString: toByteString,
  toUint8Array: (...args) => new Uint8Array(flatten(args)),
  toArrayBuffer: (string) => new Uint8Array(flatten(string)).buffer,
  clip: Math.clip,
  sum: (data) => total(data, (value) => value),
  variance: (data, mean) => total(data, (value) => (value - mean) ** 2),
  convolve(first, second, offset) {
    const other = elements(second);
    return total(
      first,
      (value, index) =>
        value * other[(index + (offset % other.length) + other.length) % other.length]
    );
  },
  reverseByte: (byte) =>
    parseInt([...((byte & 255) | 256).toString(2).slice(1)].reverse().join(""), 2),
  mapInPlace,
  HSBtoRGB,
  CRC32,
  // Node has no blocks, so there is nothing to tidy, and every buffer counts as one flat piece.
  defrag() {},
  setFlags() {},
  getAddressOf: (value, ofData) => (ofData ? 1 : addressOf(value)),
};
global.process = {};
global.HIGH = 1;
global.LOW = 0;
global.btoa = (data) => engine.toBase64(toByteString(data));
global.atob = (text) => engine.fromBase64(text + "");

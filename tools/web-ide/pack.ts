// Packs text into string literals that the Web IDE passes on unchanged, and a hub unpacks quickly.
// docs/internals/web-ide-packing.md has the format.

/** What one literal unpacks to. Storage copies that much to the stack as it writes. */
export const PIECE_BYTES = 2048;

/** A digit is a character from 32 to 193. Those above may begin a UTF-8 sequence. */
const FIRST_DIGIT = 32;
const RADIX = 162;
/**
 * A copy begins with a code from 0 to 127, as the character (LEAD_ZERO - code) & 127 | 128.
 * That gives the characters that begin UTF-8 most easily to codes that a digit under 128 follows.
 */
const LEAD_ZERO = 221;
/** The first codes are lengths, and have two digits of distance. */
const FAR_CODES = 28;
const FAR_SHORTEST = 4;
const FAR_REACH = RADIX * RADIX - 1;
/** The next are a length and a high digit together, and have one digit more. */
const NEAR_LENGTHS = 7;
const NEAR_SHORTEST = 3;
const NEAR_CODES = 91;
const NEAR_REACH = (NEAR_CODES / NEAR_LENGTHS) * RADIX - 1;
/** The last are lengths alone, at the distance of the copy before. Code often differs only in a name. */
const FIRST_AGAIN_CODE = FAR_CODES + NEAR_CODES;
const AGAIN_SHORTEST = 2;
const AGAIN_LONGEST = 8;

const LONGEST = FAR_SHORTEST + FAR_CODES - 1;
/** How many earlier places with the same first three characters are tried. */
const MAX_TRIES = 64;
/** How many ways to each place are followed up. */
const MAX_WAYS = 4;

/**
 * Defines `U`, which unpacks a literal into the file `N` of `L` bytes, at the offset `A`. Each of
 * these characters is sent, and `S` is Storage.
 */
export const UNPACKER =
  'S=require("Storage");U=t=>{for(var b=E.toUint8Array(t),f=S.read(N),o="",i=0,c,d,e;b[i];){' +
  "for(c=i;b[i]<128;)i++;o+=t.slice(c,i);" +
  `if(c=b[i++]){c=${LEAD_ZERO}-c&127;` +
  `if(c<${FAR_CODES})d=b[i++]*${RADIX}+b[i++]-${FIRST_DIGIT * (RADIX + 1)},c+=${FAR_SHORTEST};` +
  `else if(c<${FIRST_AGAIN_CODE})d=b[i++]+(c/${NEAR_LENGTHS}|0)*${RADIX}` +
  `-${FIRST_DIGIT + (FAR_CODES / NEAR_LENGTHS) * RADIX},c=c%${NEAR_LENGTHS}+${NEAR_SHORTEST};` +
  `else c-=${FIRST_AGAIN_CODE - AGAIN_SHORTEST};` +
  `e=o.length-d;o+=e<0?f.substr(A+e,c):o.substr(e,c)}}S.write(N,o,A,L);A+=${PIECE_BYTES}}`;

/** What a literal cannot hold, and what an interpreter with Unicode would read as one character. */
const ESCAPED =
  // eslint-disable-next-line no-control-regex
  /[\0-\x1f'\\\x7f]|[\xc2-\xdf](?=[\x80-\xbf])|[\xe0-\xef](?=[\x80-\xbf]{2})|[\xf0-\xf4](?=[\x80-\xbf]{3})/g;
const SHORT_ESCAPES: Record<string, string | undefined> = { "\n": "\\n", "'": "\\'", "\\": "\\\\" };

const escaped = (bytes: string): string =>
  bytes.replace(
    ESCAPED,
    (byte) => SHORT_ESCAPES[byte] ?? "\\x" + byte.charCodeAt(0).toString(16).padStart(2, "0"),
  );

/** How many characters each byte takes in a literal, whatever follows it. */
const WIDTHS = Array.from({ length: 256 }, (_, byte) => escaped(String.fromCharCode(byte)).length);

const ESCAPE_WIDTH = 4;

const isNear = (length: number, distance: number): boolean =>
  distance <= NEAR_REACH && length < NEAR_SHORTEST + NEAR_LENGTHS;

const isAgain = (length: number, distance: number, before: number): boolean =>
  distance === before && length <= AGAIN_LONGEST;

/** The bytes that copy `length` characters from `distance` back, after a copy from `before`. */
function copyBytes(length: number, distance: number, before: number): number[] {
  const [high, low] = [Math.floor(distance / RADIX), distance % RADIX];
  const lead = (code: number): number => ((LEAD_ZERO - code) & 127) | 128;
  if (isAgain(length, distance, before)) return [lead(FIRST_AGAIN_CODE + length - AGAIN_SHORTEST)];
  return isNear(length, distance)
    ? [lead(FAR_CODES + high * NEAR_LENGTHS + length - NEAR_SHORTEST), FIRST_DIGIT + low]
    : [lead(length - FAR_SHORTEST), FIRST_DIGIT + high, FIRST_DIGIT + low];
}

function copyWidth(length: number, distance: number, before: number): number {
  if (isAgain(length, distance, before)) return 1;
  const low = WIDTHS[FIRST_DIGIT + (distance % RADIX)];
  if (isNear(length, distance)) return 1 + low;
  if (length < FAR_SHORTEST) return Infinity;
  const high = FIRST_DIGIT + Math.floor(distance / RADIX);
  return (high < 128 ? 1 : ESCAPE_WIDTH) + WIDTHS[high] + low;
}

/** For each place in `text`, the last one before it with the same three characters, or -1. */
function chainsOf(text: string): Int32Array {
  const latest = new Map<number, number>();
  return new Int32Array(text.length).map((_, at) => {
    const key =
      (text.charCodeAt(at) << 16) | (text.charCodeAt(at + 1) << 8) | text.charCodeAt(at + 2);
    const before = latest.get(key) ?? -1;
    latest.set(key, at);
    return before;
  });
}

/** One way to pack a piece up to some place, by its last step: a character, or a copy. */
interface Way {
  width: number;
  /** Of the last copy so far. */
  distance: number;
  /** 1 for a character that stands for itself. */
  length: number;
  earlier?: Way;
}

/** Adds `way` to the few narrowest, of which each has another distance. */
function keepIfNarrow(ways: Way[], way: Way): void {
  const alike = ways.findIndex(({ distance }) => distance === way.distance);
  const rival = alike >= 0 ? alike : Math.min(ways.length, MAX_WAYS - 1);
  if (rival < ways.length && ways[rival].width <= way.width) return;
  let place = rival;
  for (; place > 0 && ways[place - 1].width > way.width; place--) ways[place] = ways[place - 1];
  ways[place] = way;
}

/** The narrowest way that is found through the piece from `start` to `end`. */
function findWay(
  text: string,
  chains: Int32Array,
  start: number,
  end: number,
  penalty: number,
): Way {
  const waysTo = Array.from({ length: end - start + 1 }, (): Way[] => []);
  waysTo[0].push({ width: 0, distance: 0, length: 0 });
  let at = start;

  function step(earlier: Way, length: number, distance: number, added: number): void {
    const ways = waysTo[at - start + length];
    const width = earlier.width + added;
    const widest = ways.length === MAX_WAYS ? ways[MAX_WAYS - 1].width : Infinity;
    if (width < widest) keepIfNarrow(ways, { width, distance, length, earlier });
  }

  /** Takes the copies from `from` that have at least `shortest` characters. Gives how many fit. */
  function copy(earlier: Way, from: number, shortest: number): number {
    // A copy is all from the file or all from this piece.
    const limit = Math.min(LONGEST, end - at, (from < start ? start : at) - from);
    let same = 0;
    while (same < limit && text.charCodeAt(from + same) === text.charCodeAt(at + same)) same++;
    for (let length = shortest; length <= same; length++) {
      step(earlier, length, at - from, copyWidth(length, at - from, earlier.distance) + penalty);
    }
    return same;
  }

  for (; at < end; at++) {
    const ways = waysTo[at - start];
    for (const way of ways) {
      step(way, 1, way.distance, WIDTHS[text.charCodeAt(at)]);
      copy(way, at - way.distance, AGAIN_SHORTEST);
    }
    let longest = NEAR_SHORTEST;
    let from = chains[at];
    for (let tries = 0; from >= 0 && at - from <= FAR_REACH && tries < MAX_TRIES; tries++) {
      const mayBeAsLong = text.charCodeAt(from + longest - 1) === text.charCodeAt(at + longest - 1);
      if (mayBeAsLong) longest = Math.max(longest, copy(ways[0], from, longest));
      from = chains[from];
    }
  }
  return waysTo[end - start][0];
}

/** The literal for the piece at `start`. */
function packPiece(text: string, chains: Int32Array, start: number, penalty: number): string {
  let at = Math.min(start + PIECE_BYTES, text.length);
  const bytes: number[] = [];
  for (let way = findWay(text, chains, start, at, penalty); way.earlier; way = way.earlier) {
    const { length, distance, earlier } = way;
    at -= length;
    if (length === 1) bytes.unshift(text.charCodeAt(at));
    else bytes.unshift(...copyBytes(length, distance, earlier.distance));
  }
  return escaped(String.fromCharCode(...bytes));
}

/**
 * Lines that put ASCII `text` into Storage as the file `name`, once `UNPACKER` has run.
 * @param penalty The characters that a copy must save. It takes a hub as long as ten plain ones.
 */
export function packedLines(name: string, text: string, penalty: number): string[] {
  // eslint-disable-next-line no-control-regex
  if (!/^[\x01-\x7f]+$/.test(text)) throw new Error(`${name} is not ASCII text.`);
  const chains = chainsOf(text);
  const lines = [`N=${JSON.stringify(name)};L=${text.length};A=0`];
  for (let start = 0; start < text.length; start += PIECE_BYTES) {
    lines.push(`U('${packPiece(text, chains, start, penalty)}')`);
  }
  return lines;
}

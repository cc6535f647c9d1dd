// Reads a wiring picture as a builder would, from its shapes alone.
import assert from "node:assert/strict";

/** How far each character from " " to "~" advances in DejaVu Sans, in percent of the font's size. */
const [REGULAR, BOLD] = [
  "32 40 46 84 64 95 78 27 39 39 50 84 32 36 32 34 64 64 64 64 64 64 64 64 64 64 34 34 84 84 " +
    "84 53 100 68 69 70 77 63 58 77 75 29 29 66 56 86 75 79 60 79 69 63 61 73 68 99 69 61 69 39 34 39 " +
    "84 50 50 61 63 55 63 62 35 63 63 28 28 58 28 97 63 61 63 63 41 52 39 63 59 82 59 59 52 64 34 64 84",
  "35 46 52 84 70 100 87 31 46 46 52 84 38 42 38 37 70 70 70 70 70 70 70 70 70 70 40 40 84 84 " +
    "84 58 100 77 76 73 83 68 68 82 84 37 37 77 64 100 84 85 73 85 77 72 68 81 77 110 77 72 73 46 37 46 " +
    "84 50 50 67 72 59 72 68 44 72 71 34 34 67 34 104 71 69 72 72 49 60 48 71 65 92 65 65 58 71 37 71 84",
].map((row) => row.split(" ").map(Number));
const OTHERS = { "×": 84, "−": 84, "–": 50, Ω: 85, "•": 64 };
const [SIZE, ASCENT, DESCENT] = [12, 9, 3];

function advance(text, isBold) {
  const table = isBold ? BOLD : REGULAR;
  const percents = [...text].map((each) => table[each.codePointAt(0) - 32] ?? OTHERS[each] ?? 104);
  return (SIZE * percents.reduce((sum, each) => sum + each, 0)) / 100;
}

const area = (left, top, right, bottom) => ({ left, top, right, bottom });
const grown = (a, by) => area(a.left - by, a.top - by, a.right + by, a.bottom + by);
const overlaps = (a, b) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const holds = (a, b) =>
  a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
const endsOf = (a) => [
  area(a.left, a.top, a.left, a.top),
  area(a.right, a.bottom, a.right, a.bottom),
];
const pairsOf = (items) => items.flatMap((a, index) => items.slice(index + 1).map((b) => [a, b]));

/** The texts, boxes, dots and wires of a picture, each with the area that it covers. */
export function shapesOf(svg) {
  const numbers = (pattern, text = svg) =>
    [...text.matchAll(pattern)].map((match) => match.slice(1).map(Number));
  const texts = [...svg.matchAll(/<g([^>]*)>(<text.*)<\/g>/g)].flatMap(([, style, group]) =>
    [...group.matchAll(/<text x="(\d+)" y="(\d+)">([^<]*)</g)].map(([, x, y, content]) => {
      const text = content.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
      const width = advance(text, style.includes("bold"));
      const left = x - width * ({ middle: 0.5, end: 1 }[/anchor="(\w+)/.exec(style)?.[1]] ?? 0);
      return { text, y: y - 4, ...area(left, y - ASCENT, left + width, +y + DESCENT) };
    }),
  );
  const paths = /<g fill="none"[^]*?<\/g>/.exec(svg)[0];
  const [[width, height]] = numbers(/viewBox="0 0 (\d+) (\d+)"/g);
  return {
    page: area(0, 0, width, height),
    texts,
    boxes: numbers(/<rect x="(\d+)" y="(\d+)" width="(\d+)" height="(\d+)"/g).map(([x, y, w, h]) =>
      area(x, y, x + w, y + h),
    ),
    dots: numbers(/<circle cx="(\d+)" cy="(\d+)"/g).map(([x, y]) => area(x, y, x, y)),
    wires: [
      ...numbers(/M(\d+) (\d+)H(\d+)/g, paths).map(([x, y, to]) => area(x, y, to, y)),
      ...numbers(/M(\d+) (\d+)V(\d+)/g, paths).map(([x, y, to]) => area(x, y, x, to)),
    ],
  };
}

/** What makes a picture hard to read, or open to two readings. */
export function flawsOf(svg) {
  const { page, texts, boxes, dots, wires } = shapesOf(svg);
  const flaws = [];
  for (const shape of [...texts, ...boxes, ...wires])
    if (!holds(page, shape)) flaws.push(`off the page: ${JSON.stringify(shape)}`);
  for (const [a, b] of pairsOf(texts)) if (overlaps(a, b)) flaws.push(`${a.text} is on ${b.text}`);
  for (const text of texts) {
    if (wires.some((wire) => overlaps(grown(wire, 1), text)))
      flaws.push(`${text.text} is on a wire`);
    if (dots.some((dot) => overlaps(grown(dot, 4), text))) flaws.push(`${text.text} is on a dot`);
    if (boxes.some((box) => overlaps(box, text) && !holds(box, text)))
      flaws.push(`${text.text} is on the edge of a box`);
  }
  if (pairsOf(boxes).some(([a, b]) => overlaps(a, b))) flaws.push("a box is on another");
  for (const wire of wires) {
    if (boxes.some((box) => overlaps(box, wire))) flaws.push("a wire runs through a box");
    for (const end of endsOf(wire)) {
      const met = wires.filter((other) => other !== wire && holds(other, end));
      const isCorner = met.length === 1 && endsOf(met[0]).some((each) => holds(each, end));
      const isHeld = [...dots, ...boxes].some((shape) => holds(shape, end));
      if (!isHeld && !isCorner) flaws.push(`a wire ends in the air at ${end.left}, ${end.top}`);
    }
  }
  const isUpright = (wire) => wire.left === wire.right;
  for (const [a, b] of pairsOf(wires)) {
    if (isUpright(a) === isUpright(b) && overlaps(grown(a, 3), b)) flaws.push("wires run together");
  }
  return flaws;
}

/** For each wire, the first of those that are joined to it, at a dot or end to end. */
function netsOf({ wires, dots }) {
  const leaders = new Map(wires.map((wire) => [wire, wire]));
  const leader = (wire) => (leaders.get(wire) === wire ? wire : leader(leaders.get(wire)));
  for (const point of [...dots, ...wires.flatMap(endsOf)]) {
    const [first, ...others] = wires.filter((wire) => holds(wire, point));
    for (const other of others) leaders.set(leader(other), leader(first));
  }
  return leader;
}

/**
 * Where the wire from each terminal leads, as `{ "the box's title": { terminal: "330 Ω to D4" } }`.
 * A resistor from a pin of the hub to its GND or 3V3 follows in brackets.
 */
export function readWiring(svg) {
  const shapes = shapesOf(svg);
  const { texts, boxes, wires } = shapes;
  const netOf = netsOf(shapes);
  // The box above it says that pins go by name.
  const [caution, hub] = boxes.filter(({ left }) => left === boxes[0].left);
  const textsIn = (box) => texts.filter((text) => holds(box, text));
  if (wires.length) assert.match(textsIn(caution)[0].text, /^Find each pin by its name/);
  const isResistor = (box) => box.bottom - box.top === 16;
  const ends = boxes.flatMap((box) =>
    wires
      .filter((wire) => endsOf(wire).some((end) => holds(box, end)))
      .map((wire) => {
        const isLeft = wire.right === box.left;
        const row = textsIn(box).filter(({ y }) => y === wire.top);
        const label = row.sort((a, b) => a.left - b.left).at(isLeft ? 0 : -1);
        assert.ok(label, `A wire meets a box at no terminal, at ${wire.top}.`);
        return { box, label, isLeft, net: netOf(wire) };
      }),
  );
  const titleOf = (box) => {
    const inside = textsIn(box).sort((a, b) => a.y - b.y);
    const titles = inside.filter((text) => !ends.some(({ label }) => label === text));
    return (titles.length ? titles : inside).map(({ text }) => text).join(": ");
  };
  const on = (net) => ends.filter((end) => end.net === net);
  const resistorsOn = (net) =>
    on(net)
      .filter(({ box }) => isResistor(box))
      .map((end) => [end.label.text, ends.find((e) => e.box === end.box && e !== end).net]);

  function sourceOf(net) {
    const pins = on(net).filter(({ box }) => box === hub);
    assert.ok(pins.length < 2, "Two pins of the hub are joined.");
    if (pins.length) return pins[0].label.text;
    const output = on(net).find(({ box, isLeft }) => !isLeft && !isResistor(box));
    if (output) return `${output.label.text} of ${titleOf(output.box)}`;
    const isSupply = ({ box }) => /(battery|supply), \d/.test(titleOf(box));
    const plus = on(net).find((end) => isSupply(end) && !resistorsOn(net).length);
    return plus && `${plus.label.text} of ${titleOf(plus.box)}`;
  }

  function describe(net) {
    const source = sourceOf(net);
    if (!source) {
      const [resistor] = resistorsOn(net);
      assert.ok(resistor, "A terminal is wired to nothing.");
      return `${resistor[0]} to ${describe(resistor[1])}`;
    }
    const pulls = resistorsOn(net)
      .map(([ohms, other]) => [ohms, sourceOf(other)])
      .filter(([, to]) => /^D\d/.test(source) && to);
    return source + pulls.map(([ohms, to]) => ` (${ohms} to ${to})`).join("");
  }

  for (const text of texts.filter((each) => !boxes.some((box) => holds(box, each)))) {
    const wire = wires.find((each) => each.top === text.y + 9 && each.left < text.left);
    const source = wire && sourceOf(netOf(wire));
    if (/^(D\d+|GND|3V3|5V)$/.test(source)) assert.equal(text.text, source);
  }
  const wiring = {};
  for (const { box, label, net, isLeft } of ends) {
    if (!isLeft || isResistor(box)) continue;
    const terminals = (wiring[titleOf(box)] ??= {});
    const name = label.text === titleOf(box) ? "plug" : label.text;
    terminals[name] = [terminals[name], describe(net)].filter(Boolean).sort().reverse().join("; ");
  }
  return wiring;
}

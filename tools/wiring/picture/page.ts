// A whole picture: its title, the diagram, the parts list and the notes.
import type { Circuit } from "../circuit.ts";
import { partsOf } from "../parts-list.ts";
import { Diagram } from "./diagram.ts";
import { Sheet } from "./sheet.ts";
import { shortened, widthOf, wrapped } from "./text.ts";

const MARGIN = 16;
const LINE = 16;
const LEAST_WIDTH = 600;
const INDENT = 12;
const WARNING_COLOUR = "#b3140f";
const CAUTION_FILL = "#ffe9e0";
const KEY =
  "Wires join only at a dot, and those with the same name are joined. Any colour will do.";
const ORDER = "Find each pin by its name. On the real boards they are in another order.";

/** The SVG of a circuit. */
export function drawCircuit(circuit: Circuit): string {
  const sheet = new Sheet();
  const title = `Wiring of ${shortened(circuit.hub, LEAST_WIDTH / 2)}`;
  sheet.text(MARGIN, MARGIN + 4, title, { isBold: true });
  const hasWires = circuit.blocks.length > 0;
  const caution = hasWires ? wrapped(ORDER, LEAST_WIDTH - 2 * MARGIN - 2 * INDENT) : [];
  const top = MARGIN + 20;
  const cautionHeight = caution.length * LINE + 8;
  if (hasWires) sheet.box(MARGIN, top, LEAST_WIDTH - 2 * MARGIN, cautionHeight, CAUTION_FILL);
  caution.forEach((line, index) => sheet.text(MARGIN + 8, top + 12 + index * LINE, line));
  const diagram = new Diagram(sheet, circuit, MARGIN, hasWires ? top + cautionHeight + 10 : top);
  const width = Math.max(LEAST_WIDTH, diagram.right + MARGIN);
  const room = width - 2 * MARGIN;
  let y = diagram.bottom;

  function heading(text: string, colour?: string): void {
    y += LINE + 10;
    sheet.text(MARGIN, y, text, { isBold: true, colour });
  }

  function list(name: string, items: string[], colour?: string): void {
    if (items.length) heading(name, colour);
    for (const item of items) {
      sheet.text(MARGIN, y + LINE, "•", { colour });
      for (const line of wrapped(item, room - INDENT)) {
        y += LINE;
        sheet.text(MARGIN + INDENT, y, line, { colour });
      }
    }
  }

  list("Mend this before you build", circuit.warnings, WARNING_COLOUR);
  heading("Parts");
  const parts = partsOf(circuit).map(({ count, part }) => shortened(`${count} × ${part}`, room));
  const half = Math.floor(room / 2);
  const fitsInTwo = parts.every((part) => widthOf(part) < half);
  const rows = fitsInTwo ? Math.ceil(parts.length / 2) : parts.length;
  for (const [index, part] of parts.entries())
    sheet.text(MARGIN + (index < rows ? 0 : half), y + LINE * (1 + (index % rows)), part);
  y += rows * LINE;
  const key = hasWires ? KEY : "Nothing is wired to this hub.";
  list("Notes", [key, ...circuit.notes]);
  return sheet.toSvg(title, width, y + MARGIN + 4);
}

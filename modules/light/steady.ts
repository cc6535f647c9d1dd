// Most layers of a vehicle's lights change a few times a second, so most frames can pass them by.
import type { Canvas } from "./canvas.ts";
import { NO_INPUTS, type Drawer, type InputValues } from "./effect.ts";

/** A stretch of time, which includes its start but not its end. */
export interface Span {
  /** @internal */
  from: number;
  /** @internal */
  until: number;
}

/** How many inputs are watched. A loop over them would take three times as long as a list. */
const WATCHED = 6;

/** The inputs that the layers from `first` on read, if all are steady and the inputs are few. */
export function steadyInputs(first: Canvas): string[] | undefined {
  const names: string[] = [];
  for (let canvas: Canvas | undefined = first; canvas; canvas = canvas.next) {
    const name = canvas.inputName;
    if (name === undefined) return undefined;
    if (name && names.indexOf(name) < 0) names.push(name);
  }
  return names.length <= WATCHED ? names : undefined;
}

/**
 * Gives an `updateLeds` that does no more than it must: `drawAll` if a named input has changed or
 * time has gone back, `drawTimed` once `span` is over, and otherwise only `drawLead`.
 */
export function skipWhileSteady(
  names: string[],
  span: Span,
  drawLead: Drawer,
  drawTimed: Drawer,
  drawAll: Drawer,
  untimed: Drawer,
): Drawer {
  // A name that is missing takes longest to look up, so places that are left over repeat one.
  const name1 = names[0] ?? "";
  const name2 = names[1] ?? name1;
  const name3 = names[2] ?? name1;
  const name4 = names[3] ?? name1;
  const name5 = names[4] ?? name1;
  const name6 = names[5];
  let value1: unknown, value2: unknown, value3: unknown;
  let value4: unknown, value5: unknown, value6: unknown;

  function redraw(time: number, given?: InputValues): void {
    if (!isFinite(time)) return untimed(time, given);
    const inputs = given || NO_INPUTS;
    value1 = inputs[name1];
    value2 = inputs[name2];
    value3 = inputs[name3];
    value4 = inputs[name4];
    value5 = inputs[name5];
    value6 = name6 && inputs[name6];
    drawAll(time, inputs);
  }

  return (time, inputs) => {
    if (
      inputs &&
      time >= span.from &&
      inputs[name1] === value1 &&
      inputs[name2] === value2 &&
      inputs[name3] === value3 &&
      inputs[name4] === value4 &&
      inputs[name5] === value5 &&
      (!name6 || inputs[name6] === value6)
    ) {
      if (time < span.until) drawLead(time);
      else drawTimed(time, inputs);
    } else {
      redraw(time, inputs);
    }
  };
}

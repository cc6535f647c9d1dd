import { el, keyedList, type Row } from "../dom.ts";
import { handleList } from "../handles.ts";
import type { Breakable, Frame, Target } from "../protocol.ts";
import type { Panel, Send } from "./panel.ts";

interface Victim extends Breakable {
  target: Target;
  title: string;
}

/** How each size of a hiccup is asked for. `scale` turns what is typed into the simulator's unit. */
const SIZES = {
  count: { unit: "times", value: 3, max: 1000, step: "1", scale: 1 },
  ms: { unit: "s", value: 1, max: 600, step: "any", scale: 1000 },
  degrees: { unit: "degrees", value: 10, max: 360, step: "any", scale: 1 },
  level: { unit: "% for", value: 60, max: 100, step: "any", scale: 0.01 },
};

const HICCUPS = new Map<string, [title: string, ...sizes: (keyof typeof SIZES)[]]>([
  ["failedTransfer", ["Lose transfers", "count"]],
  ["wrongReading", ["Misread", "count"]],
  ["unplugged", ["Unplug", "ms"]],
  ["reset", ["Cut the power", "ms"]],
  ["gearPlay", ["Loosen gears", "degrees"]],
  ["stall", ["Block the shaft", "ms"]],
  ["sag", ["Weak battery", "level", "ms"]],
  ["busy", ["Keep it busy", "ms"]],
  ["linkCut", ["Out of range", "ms"]],
]);

const keyOf = ({ hub, device }: Target): string => JSON.stringify([hub, device]);

/** Whether a hub or a device can be given any fault. */
export const canBreak = ({ hiccups, faultHandles }: Breakable): boolean =>
  hiccups.length + faultHandles.length > 0;

/** The small button that opens the faults of something. */
export function faultButton(name: string, open: () => void): HTMLButtonElement {
  const attributes = {
    class: "break",
    title: "Give it a fault",
    "aria-label": `Faults of ${name}`,
  };
  return Object.assign(el("button", attributes), { onclick: open });
}

function victimsOf({ hubs, devices }: Frame): Victim[] {
  return [
    ...hubs.map((hub) => ({ ...hub, target: { hub: hub.name }, title: `Hub ${hub.name}` })),
    ...devices.map((device) => ({
      ...device,
      target: { hub: device.hub, device: device.name },
      title: device.hub && hubs.length > 1 ? `${device.hub}: ${device.name}` : device.name,
    })),
  ].filter(canBreak);
}

/** Gives any hub or device the faults that it can have. */
export class FaultsPanel implements Panel {
  readonly element = el("div", { class: "scrolls breaking" });
  private readonly choice = el("select", { "aria-label": "What gets a fault" });
  private readonly showChoices = keyedList<Victim>(
    this.choice,
    ({ target }) => keyOf(target),
    ({ target, title }) => [new Option(title, keyOf(target)), () => {}],
  );
  private readonly showChosen: (victims: Victim[]) => void;
  private victims: Victim[] = [];

  constructor(private readonly send: Send) {
    const body = el("div");
    this.element.append(this.choice, body);
    this.showChosen = keyedList<Victim>(
      body,
      ({ target }) => keyOf(target),
      (victim) => this.form(victim),
    );
  }

  /** Turns to one hub or device. The panel must be on show. */
  choose(target: Target): void {
    this.showChoices(this.victims);
    this.choice.value = keyOf(target);
    // After a click, the keys go on driving the robot.
    if (document.activeElement?.matches(":focus-visible")) this.choice.focus();
    this.element.scrollIntoView({ block: "nearest" });
  }

  draw(frame: Frame): void {
    this.victims = victimsOf(frame);
    if (this.element.hidden) return;
    this.showChoices(this.victims);
    this.showChosen(this.victims.filter(({ target }) => keyOf(target) === this.choice.value));
  }

  private form({ target, title }: Victim): Row<Victim> {
    const [hiccups, handles] = [el("div"), el("div", { class: "handles" })];
    const passing = el("section", {}, el("h3", {}, "Once"), hiccups);
    const lasting = el("section", {}, el("h3", {}, "Until you take it back"), handles);
    const showHiccups = keyedList<string>(hiccups, String, (kind) => this.hiccup(target, kind));
    const showHandles = handleList(handles, title, (label, value) =>
      this.send({ type: "handle", target, isFault: true, label, value }),
    );
    return [
      el("div", {}, passing, lasting),
      (victim) => {
        showHiccups(victim.hiccups);
        showHandles(victim.faultHandles.filter(({ type }) => type !== "place"));
        passing.hidden = !victim.hiccups.length;
        lasting.hidden = !victim.faultHandles.length;
      },
    ];
  }

  private hiccup(target: Target, kind: string): Row<string> {
    const [title, ...names] = HICCUPS.get(kind) ?? [kind];
    const fields = names.map((name) => {
      const { unit, scale, ...limits } = SIZES[name];
      const input = el("input", {
        type: "number",
        required: "",
        "aria-label": `${title}: ${unit}`,
      });
      return { name, scale, unit, input: Object.assign(input, { min: 0, ...limits }) };
    });
    const parts = fields.flatMap(({ input, unit }) => [input, unit]);
    const form = el("form", { class: "hiccup" }, el("button", {}, title), ...parts);
    form.onsubmit = (event) => {
      event.preventDefault();
      const sizes = fields.map(({ name, scale, input }) => [name, scale * input.valueAsNumber]);
      this.send({ type: "hiccup", target, kind, size: Object.fromEntries(sizes) });
    };
    return [form, () => {}];
  }
}

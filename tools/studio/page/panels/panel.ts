// To add a panel: write a `Panel`, and give it a line in studio.ts.
import { el } from "../dom.ts";
import type { Command, Frame } from "../protocol.ts";

/** Sends a command to the server. */
export type Send = (command: Command) => void;

/** A part of the page that shows the run. */
export interface Panel {
  /** A new run has begun. */
  clear?(): void;
  /** Time has been wound back, so what came after `timeMs` has not happened. */
  rewind?(timeMs: number): void;
  /** Gets every frame, for what adds up. */
  take?(frame: Frame): void;
  /** Gets the newest frame when the screen is ready for it. */
  draw?(frame: Frame): void;
}

/** A card that shows one of its panels at a time. It has tabs once there are two. */
export class Area {
  private readonly list = el("div", { class: "tabs", role: "tablist" });
  private readonly header = el("header", { hidden: "" }, this.list);
  private readonly tabs = new Map<HTMLElement, HTMLButtonElement>();

  constructor(private readonly card: HTMLElement) {
    card.prepend(this.header);
    this.list.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step) return;
      event.stopPropagation();
      const tabs = [...this.tabs.values()];
      const next = tabs.at((tabs.indexOf(event.target as HTMLButtonElement) + step) % tabs.length)!;
      next.click();
      next.focus();
    };
  }

  /** Adds a panel's element. The first is on show. `onOpen` is called when its tab is chosen. */
  add(title: string, element: HTMLElement, onOpen?: () => void): void {
    const tab = el("button", { role: "tab" }, title);
    tab.onclick = (event) => {
      this.show(element);
      onOpen?.();
      // After a click, the arrow keys go on driving the robot.
      if (event.detail) tab.blur();
    };
    Object.assign(element, { role: "tabpanel", ariaLabel: title });
    this.tabs.set(element, tab);
    this.list.append(tab);
    this.card.append(element);
    this.header.hidden = this.tabs.size < 2;
    this.show([...this.tabs.keys()][0]);
  }

  /** Brings a panel's element to the front. */
  show(shown: HTMLElement): void {
    for (const [element, tab] of this.tabs) {
      element.hidden = element !== shown;
      tab.ariaSelected = String(element === shown);
      tab.tabIndex = element === shown ? 0 : -1;
    }
  }
}

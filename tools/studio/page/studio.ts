// The studio: it shows the frames that the server sends, and sends it the user's commands.
import { AnimatorPanel } from "./animator/panel.ts";
import { byId, percent, setText } from "./dom.ts";
import { BoardsPanel } from "./panels/boards.ts";
import { ConsolePanel } from "./panels/console.ts";
import { FaultsPanel } from "./panels/faults.ts";
import { HubsPanel } from "./panels/hubs.ts";
import { LogPanel } from "./panels/log.ts";
import { CostsWindow } from "./panels/meter.ts";
import { Area, type Panel } from "./panels/panel.ts";
import { RemotePanel } from "./panels/remote.ts";
import { Transport } from "./panels/transport.ts";
import { WiringPanel } from "./panels/wiring.ts";
import { PlotPanel } from "./plots/panel.ts";
import type { Command, Frame, Status, Target, Update } from "./protocol.ts";
import { Stage } from "./stage/stage.ts";

const RECONNECT_MS = 1000;

let socket: WebSocket;
let frame: Frame | undefined;
let status: Status | undefined;
let isDrawDue = false;

function send(command: Command): void {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(command));
}

function openFaults(target: Target): void {
  areas.side.show(faults.element);
  faults.choose(target);
}

const faults = new FaultsPanel(send);
const costs = new CostsWindow(send);
const boards = new BoardsPanel(send);
const animator = new AnimatorPanel(send);
const log = new LogPanel();
const typing = new ConsolePanel(send);
const wiring = new WiringPanel();
const panels: Panel[] = [
  new Transport(send),
  new Stage(send, openFaults),
  new PlotPanel(byId("plots")),
  new HubsPanel(send, openFaults, (hub) => costs.open(hub)),
  new RemotePanel(send),
  faults,
  costs,
  boards,
  animator,
  log,
  typing,
];

const areas = {
  stage: new Area(byId("stage-area")),
  desk: new Area(byId("desk-area")),
  side: new Area(byId("side-area")),
};
areas.stage.add("Robot", byId("stage"));
areas.stage.add("Wiring", wiring.element);
areas.desk.add("Plots", byId("all-plots"));
// The joints' tiles come first while it is open, so they are brought into view.
areas.desk.add("Animate", animator.element, () => byId("parts").scrollTo(0, 0));
areas.side.add("Hubs", byId("network"));
areas.side.add("Faults", faults.element);
areas.side.add("Real board", boards.element);

function stateOfRun(): [text: string, state: string] {
  if (!status) return ["No server", "bad"];
  if (status.error) return ["Error", "bad"];
  if (status.building || !frame) return ["Building…", "wait"];
  if (frame.winding) return [`Winding ${percent(frame.winding.share)}`, "wait"];
  if (frame.ended) return ["Stopped", "bad"];
  return frame.paused ? ["Paused", "wait"] : ["Running", "good"];
}

function problem(): [title: string, text: string] | undefined {
  if (!status)
    return ["Studio has stopped", "Run robot-tools studio again, and this page goes on."];
  if (status.error) return ["Mend this, and save", status.error];
  if (!frame?.ended) return undefined;
  const lastFaults = frame.hubs.flatMap(({ faults }) => faults.slice(-1));
  return ["The run has ended. Save a file, or restart", lastFaults.join("\n")];
}

function showState(): void {
  const [text, state] = stateOfRun();
  setText(byId("state"), text);
  byId("state").dataset.state = state;
  const [title = "", details = ""] = problem() ?? [];
  byId("error").hidden = !title;
  setText(byId("error-title"), title);
  setText(byId("error-text"), details);
  setText(byId("warnings"), status?.warnings.join("\n") ?? "");
  byId("warnings").hidden = !status?.warnings.length;
}

function draw(shown: Frame): void {
  setText(byId("robot"), shown.robot);
  showState();
  for (const panel of panels) panel.draw?.(shown);
}

/** What adds up is taken from every frame. Drawing waits for the screen, and may skip some. */
function take(next: Frame): void {
  if (next.run !== frame?.run) {
    document.title = `${next.robot} · Robot studio`;
    for (const panel of panels) panel.clear?.();
  } else if (next.timeMs < frame.timeMs) {
    for (const panel of panels) panel.rewind?.(next.timeMs);
  }
  frame = next;
  for (const panel of panels) panel.take?.(next);
  if (isDrawDue) return;
  isDrawDue = true;
  requestAnimationFrame(() => {
    isDrawDue = false;
    draw(frame!);
  });
}

function connect(): void {
  socket = new WebSocket(`ws://${location.host}/socket`);
  // The server sends the log so far.
  socket.onopen = () => log.forget();
  socket.onmessage = ({ data }) => {
    const update: Update = JSON.parse(data);
    if (update.type === "frame") return take(update);
    if (update.type === "animations") return animator.takeAnimations(update);
    if (update.type === "boards")
      return [boards, log, typing, animator].forEach((each) => each.takeBoards(update));
    status = update;
    wiring.show(update.wiring ?? []);
    showState();
  };
  socket.onclose = () => {
    status = undefined;
    animator.disconnect();
    showState();
    setTimeout(connect, RECONNECT_MS);
  };
}

connect();

import { randomUUID } from "node:crypto";
import type { Entry } from "../../sim/core/journal.ts";
import { ClockErrorsModel } from "../../sim/devices/sync/clock-errors.ts";
import type { AirPacket } from "../../sim/radio/air.ts";
import { Simulation, type BuiltRobot, type SimulationOptions } from "../../sim/simulation.ts";
import type { Frame, HubView, LogEntry, Receiver } from "../page/protocol.ts";
import { AirControl } from "./air-control.ts";
import { findReceivers } from "./receivers.ts";
import { broadcastName, RemotePeer } from "./remote-peer.ts";
import { Sampler } from "./sampler.ts";

/** The most log lines, or notifications, in one frame. */
const MAX_PER_FRAME = 200;
const MAX_TEXT_LENGTH = 1000;
/** How much of each hub's log stays for a scenario to read. */
const KEPT_LINES = 1000;

/** The part of a frame that a run knows. */
export type RunView = Omit<Frame, "type" | "robot" | "paused" | "speed">;

/** One run of a robot, with what the page can see of it and do to it. */
export class LiveRun {
  readonly simulation: Simulation;
  readonly air: AirControl;
  readonly remote: RemotePeer;
  readonly receivers: Receiver[];
  /** The receiver that the page's remote has taken. The scenario is over once there is one. */
  driving?: Receiver;
  private readonly id = randomUUID();
  private readonly sampler: Sampler;
  private readonly entries: LogEntry[] = [];
  private readonly notifications: string[] = [];
  private skippedLines = 0;

  constructor(robot: BuiltRobot, options: SimulationOptions) {
    const scenario = (simulation: Simulation): void => robot.scenario?.(this.gated(simulation));
    const simulation = (this.simulation = new Simulation({ ...robot, scenario }, options));
    const bundles = robot.hubs.map(({ bundle }) => bundle);
    // The optimiser can leave nothing of plot.ts but the name of its event.
    const plotters = bundles.filter(({ code }) => code.includes('"plot"'));
    this.sampler = new Sampler(
      simulation,
      plotters.map(({ name }) => name),
    );
    this.receivers = findReceivers(bundles);
    this.air = new AirControl(simulation.radio);
    this.remote = simulation.shared(RemotePeer);
    this.remote.onData((bytes) => {
      if (this.notifications.length < MAX_PER_FRAME)
        this.notifications.push(Buffer.from(bytes).toString("latin1"));
    });
    simulation.onEntry((entry) => this.record(entry));
    simulation.radio.onPacket((packet) => this.watchForRivals(packet));
  }

  /** Hands a receiver to the page's remote. A hub that has none is ignored. */
  drive(wanted: Receiver): void {
    const receiver = this.receivers.find(({ hub }) => hub === wanted.hub);
    if (!receiver) return;
    const { radio } = this.simulation;
    if (!this.driving) {
      // The scenario can no longer undo its own cuts.
      radio.restore();
      this.air.enforce();
    }
    this.driving = receiver;
    if (receiver.broadcastName !== undefined) {
      receiver.broadcastName = wanted.broadcastName || receiver.broadcastName;
      return this.remote.driveByBroadcast(receiver.broadcastName);
    }
    for (const { central, peripheral } of radio.snapshot().links) {
      if (peripheral === receiver.hub && central !== this.remote.name)
        this.air.keepApart(central, peripheral);
    }
    this.remote.driveByLink(radio.status(receiver.hub).address);
  }

  /** The robot now, and what has happened since the last call. */
  view(): RunView {
    const { simulation, receivers, driving } = this;
    const radio = simulation.radio.snapshot();
    const entries = this.entries.splice(0);
    if (this.skippedLines) {
      const text = `${this.skippedLines} lines came too fast to be shown.`;
      entries.push({ timeMs: simulation.now, kind: "log", text });
      this.skippedLines = 0;
    }
    for (const { log } of simulation.hubs) log.splice(0, log.length - KEPT_LINES);
    const notifications = this.notifications.splice(0);
    return {
      run: this.id,
      timeMs: simulation.now,
      ended: simulation.ended,
      loss: radio.loss,
      hubs: this.hubViews(),
      links: this.air.links(radio),
      devices: simulation.snapshot() as Frame["devices"],
      remote: { receivers, driving, connected: this.remote.sending, notifications },
      entries,
      samples: this.sampler.take(),
    };
  }

  private hubViews(): HubView[] {
    const { hubs, devices, radio } = this.simulation;
    const clocks = devices.map(({ model }) => model).filter((m) => m instanceof ClockErrorsModel);
    const errorsMs = new Map(clocks.flatMap((model) => Object.entries(model.errorsMs)));
    return hubs.map(({ name, board, powered, clockPpm, faults }) => {
      const { inRange, scanning, scanned } = radio.status(name);
      // The broadcasts of a remote that is kept away would count as lost.
      const countsLoss = scanning && !this.air.hasRival(name);
      return {
        name,
        board,
        powered,
        inRange,
        clockPpm,
        clockErrorMs: errorsMs.get(name) ?? undefined,
        broadcastLoss: countsLoss ? this.air.recentLoss(name, scanned) : undefined,
        faults: faults.map((text) => text.slice(0, MAX_TEXT_LENGTH)),
      };
    });
  }

  private record(entry: Entry): void {
    if (this.entries.length >= MAX_PER_FRAME && entry.kind !== "fault") this.skippedLines++;
    else this.entries.push({ ...entry, text: entry.text.slice(0, MAX_TEXT_LENGTH) });
  }

  /** A receiver heeds one remote, so any other that turns to it is taken out of its range. */
  private watchForRivals({ kind, from, to, value }: AirPacket): void {
    const { driving, simulation } = this;
    if (from === this.remote.name) return;
    const listeners = this.receivers.filter((each) => each.broadcastName !== undefined);
    const name = listeners.length && kind === "advertisement" && broadcastName(value);
    // A remote of the robot's own is a better clue to a lone listener's name than its source is.
    if (name && !driving && listeners.length === 1) listeners[0].broadcastName = name;
    if (!driving || from === driving.hub) return;
    const isRival =
      driving.broadcastName === undefined
        ? kind === "connect" && to === driving.hub
        : name === driving.broadcastName;
    if (isRival) simulation.at(simulation.now, () => this.air.keepApart(from, driving.hub));
  }

  /** The simulation as the scenario gets it: what that plans happens only until the page drives. */
  private gated(simulation: Simulation): Simulation {
    const gate = (action: () => void) => (): void => {
      if (this.driving) return;
      action();
      this.air.enforce();
    };
    const planners: Pick<Simulation, "at" | "every"> = {
      at: (timeMs, action) => simulation.at(timeMs, gate(action)),
      every: (periodMs, action) => simulation.every(periodMs, gate(action)),
    };
    return new Proxy(simulation, {
      get: (target, key) =>
        key === "at" || key === "every" ? planners[key] : Reflect.get(target, key),
    });
  }
}

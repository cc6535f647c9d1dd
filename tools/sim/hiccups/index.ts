import { UserError } from "../../support/user-error.ts";
import type { Clock } from "../core/scheduler.ts";
import type { Device } from "../device.ts";
import type { Hub } from "../hub.ts";
import type { Radio } from "../radio/index.ts";
import { BlePeer } from "../radio/peers/peer.ts";
import type { Cable } from "./cable.ts";
import { checkSize, type HiccupHooks, type HiccupKind, type HiccupSize } from "./hiccup.ts";
import { hubHiccups } from "./hub-hiccups.ts";

/** A hub or a device that can be given hiccups. */
interface Victim {
  label: string;
  /** Asked each time, as a device may not use all of its wiring at once. */
  hooks(): HiccupHooks;
}

/** Gives hiccups to the hubs and devices of one simulation. */
export class Hiccups {
  private readonly victims = new Map<Hub | Device, Victim>();
  private readonly cables = new Map<Device, Cable>();
  private readonly stations: string[] = [];
  /** The name of a station, once for each of its cuts that is still going on. */
  private readonly cuts: string[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly radio: Radio,
  ) {}

  addHub(hub: Hub): void {
    const hooks = { ...hubHiccups(hub, this.clock), ...this.addStation(hub.name) };
    this.victims.set(hub, { label: `Hub ${hub.name}`, hooks: () => hooks });
  }

  addDevice(device: Device, label: string, cable: Cable): void {
    const ofRadio = device instanceof BlePeer && this.addStation(device.name);
    const hooks = (): HiccupHooks => ({ ...cable.hooks, ...ofRadio, ...device.hiccups });
    this.victims.set(device, { label, hooks });
    this.cables.set(device, cable);
  }

  isOnBus(device: Device): boolean {
    return !!this.cables.get(device)?.hasBus;
  }

  kindsOf(target: Hub | Device): HiccupKind[] {
    const hooks = this.find(target).hooks();
    return (Object.keys(hooks) as HiccupKind[]).filter((kind) => hooks[kind]).sort();
  }

  give(target: Hub | Device, kind: HiccupKind, size: Partial<HiccupSize>): void {
    const { label, hooks } = this.find(target);
    const kinds = this.kindsOf(target);
    if (kinds.includes(kind)) return hooks()[kind]!(checkSize(size));
    const choice = kinds.length ? `Choose from: ${kinds.join(", ")}.` : "It has none.";
    throw new UserError(`${label} cannot have the hiccup "${kind}". ${choice}`);
  }

  private find(target: Hub | Device): Victim {
    const victim = this.victims.get(target);
    if (victim) return victim;
    throw new UserError("Only a hub or a device of this simulation can have a hiccup.");
  }

  /** Cuts pairs, so that the end of a hiccup leaves a scenario's own cut of a station alone. */
  private addStation(name: string): HiccupHooks {
    const { clock, cuts, radio, stations } = this;
    stations.push(name);
    return {
      linkCut: ({ ms }) => {
        const others = stations.filter((other) => other !== name);
        cuts.push(name);
        for (const other of others) radio.cut(name, other);
        clock.after(ms, () => {
          cuts.splice(cuts.indexOf(name), 1);
          if (cuts.includes(name)) return;
          for (const other of others) if (!cuts.includes(other)) radio.restore(name, other);
        });
      },
    };
  }
}

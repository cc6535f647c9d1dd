// A config is not type-checked when it is loaded, so its devices are checked as they are made.
import { UserError } from "../support/user-error.ts";
import type { Device, HubPort, Part, World } from "./device.ts";
import type { Cable } from "./hiccups/cable.ts";
import type { Hub } from "./hub.ts";

function unwired(world: World, label: string): HubPort {
  const refuse = (): never => {
    throw new UserError(`${label} must be wired to a hub. List it in that hub's \`devices\`.`);
  };
  const connectors = { pin: refuse, i2c: refuse, serial: refuse, onPower: refuse };
  return { ...world, ...connectors } as unknown as HubPort;
}

/** `port`, which says what is wrong when a device has been given no pin, or one by name. */
function withPinCheck(port: HubPort, label: string): HubPort {
  const { pin } = port;
  port.pin = (gpio) => {
    if (typeof gpio === "number") return pin(gpio);
    throw new UserError(`${label} needs each pin as a number, as in servo({ pin: 13 }).`);
  };
  return port;
}

/** Makes the model of a part that `hub`, or else the robot itself, lists. `label` names it. */
export function createModel(
  part: Part,
  label: string,
  world: World,
  cable: Cable,
  hub?: Hub,
): Device {
  const wired: World = { ...world, hub: (name) => cable.wrap(world.hub(name)) };
  let model: Device | undefined;
  try {
    model = part(hub ? withPinCheck(cable.wrap(hub.port(wired)), label) : unwired(wired, label));
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`${label} could not be made: ${error}. Check its options.`, {
      cause: error,
    });
  }
  if (typeof model?.snapshot === "function") return model;
  throw new UserError(
    `${label} is not a device. Call it with its options, as in servo({ pin: 13 }).`,
  );
}

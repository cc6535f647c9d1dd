import { robotError } from "../support/errors.ts";
import { portId, portName, type LegoPort } from "./checks.ts";
import { readValues } from "./inputs.ts";
import type { Port } from "./port.ts";
import type { SmartHub } from "./smart-hub.ts";

const BOOST_SENSOR = 37;
const COLOR_SENSOR = 61;
const DISTANCE_SENSOR = 62;
const FORCE_SENSOR = 63;

/** The colours that LEGO's sensors tell apart. */
export type LegoColor =
  | "black"
  | "magenta"
  | "violet"
  | "blue"
  | "azure"
  | "green"
  | "yellow"
  | "orange"
  | "red"
  | "white";

/** By the sensor's number. The BOOST sensor gives 5 for green, and the Technic one 5 or 6. */
const COLORS = "black,magenta,violet,blue,azure,green,green,yellow,orange,red,white";

/** What the sensors share. Each reading rejects if the sensor is absent, or is of another kind. */
abstract class LegoSensor {
  protected readonly port: Port;

  constructor(hub: SmartHub, port: LegoPort) {
    this.port = hub.portAt(portId(port));
  }

  /** Reads `mode`, or `boostMode` if the BOOST sensor will do and is there, and converts its first value. */
  protected measure<Result>(
    kind: string,
    type: number,
    mode: number,
    boostMode: number | undefined,
    convert: (value: number) => Result,
  ): Promise<Result> {
    const modeFor = (found: number): number => {
      if (found === type) return mode;
      if (found === BOOST_SENSOR && boostMode !== undefined) return boostMode;
      const problem = `has a device of type ${found}, not a ${kind} sensor.`;
      throw robotError("wiring", `SmartHub: port ${portName(this.port.wireId)} ${problem}`);
    };
    return readValues(this.port, modeFor, (values) => convert(values[0]));
  }
}

/** The Technic colour sensor, or the BOOST colour and distance sensor. */
export class LegoColorSensor extends LegoSensor {
  /** The colour of the brick in front of it, or undefined if there is none. */
  color(): Promise<LegoColor | undefined> {
    return this.measure(
      "colour",
      COLOR_SENSOR,
      0,
      0,
      (index) => COLORS.split(",")[index] as LegoColor | undefined,
    );
  }

  /** How much of its own light comes back, in percent. */
  reflection(): Promise<number> {
    return this.measure("colour", COLOR_SENSOR, 1, 3, (percent) => percent);
  }

  /** How bright the surroundings are, in percent. */
  ambient(): Promise<number> {
    return this.measure("colour", COLOR_SENSOR, 2, 4, (percent) => percent);
  }
}

/** The Technic distance sensor, or the BOOST colour and distance sensor. */
export class LegoDistanceSensor extends LegoSensor {
  /** In mm, or undefined if nothing is in range: 2 m, or about 0.2 m in steps of 25 mm for BOOST. */
  distance(): Promise<number | undefined> {
    return this.measure("distance", DISTANCE_SENSOR, 0, 1, (value) => {
      if (value < 0) return undefined;
      if (this.port.owner.deviceTypes[this.port.wireId] !== BOOST_SENSOR) return value;
      return value < 10 ? Math.max(0, Math.floor(value * 25.4) - 20) : undefined;
    });
  }
}

/** The Technic force sensor. */
export class LegoForceSensor extends LegoSensor {
  /** In N, from 0 to 10. */
  force(): Promise<number> {
    return this.measure("force", FORCE_SENSOR, 0, undefined, (tenths) => tenths / 10);
  }

  /** Whether its button is touched. */
  touched(): Promise<boolean> {
    return this.measure("force", FORCE_SENSOR, 1, undefined, (value) => value > 0);
  }
}

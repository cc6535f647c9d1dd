/** How a motor answers to duty, with its usual load and supply. `calibrateMotor` measures these. */
export interface MotorModel {
  /** Its speed at full duty, in deg/s. */
  readonly maxSpeed: number;
  /** The duty that friction takes, in percent. */
  readonly deadDuty: number;
  /** The time in which it makes 63 % of a change of speed, in ms. A load lengthens it. */
  readonly timeConstantMs?: number;
  /** @deprecated Use `timeConstantMs`. */
  readonly timeConstant?: any; // eslint-disable-line @typescript-eslint/no-explicit-any -- may be left out, yet reads as a number
  /** @internal What both names were first given, so that a copy can change either of them. */
  readonly givenMs?: number;
  /** The supply with which all that holds, in volts. Only a `Motor` with a `battery` needs it. */
  readonly volts?: number;
}

/** A preset, or what `calibrateMotor` gives. */
export type MeasuredModel = MotorModel & { readonly timeConstantMs: number };

/** The LEGO Technic medium angular motor, unloaded, at 7.2 V. */
export const TECHNIC_M: MeasuredModel = {
  maxSpeed: 951,
  deadDuty: 13.4,
  timeConstantMs: 36,
  timeConstant: 36,
  givenMs: 36,
  volts: 7.2,
};
/** The LEGO Technic L motor 88013, unloaded, at 9 V. */
export const TECHNIC_L: MeasuredModel = {
  maxSpeed: 1894,
  deadDuty: 10,
  timeConstantMs: 63,
  timeConstant: 63,
  givenMs: 63,
  volts: 9,
};
/** A low-power N20 gear motor, 100:1, unloaded, at 6 V. */
export const N20: MeasuredModel = {
  maxSpeed: 780,
  deadDuty: 5.6,
  timeConstantMs: 30,
  timeConstant: 30,
  givenMs: 30,
  volts: 6,
};
/** A yellow TT gear motor, 48:1, unloaded, at 6 V. These vary widely. */
export const TT: MeasuredModel = {
  maxSpeed: 1497,
  deadDuty: 12.5,
  timeConstantMs: 50,
  timeConstant: 50,
  givenMs: 50,
  volts: 6,
};

/** A model's time constant in ms, under whichever name it has been set. */
export function timeConstantOf(model: MotorModel): number {
  return model.timeConstantMs === model.givenMs ? model.timeConstant : model.timeConstantMs!;
}

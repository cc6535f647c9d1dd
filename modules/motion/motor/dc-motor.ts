import { DigitalOutput } from "../../board/digital.ts";
import type { OutputPin, PwmPin } from "../../board/pins.ts";
import { PwmOutput, type PwmOptions } from "../../board/pwm.ts";
import { guard, unguard, type Halt, type SafetyOptions } from "../../board/safety.ts";
import { checkNumber } from "../../helpers/numbers.ts";
import type { MotorDriver } from "../hardware.ts";

/** A driver with a speed input and a direction input, such as the DRV8838 or Cytron MD13S. */
export interface PwmDirectionWiring {
  /** The speed input. */
  pwm: PwmPin;
  /** High for forward. */
  direction: OutputPin;
}

/** A driver with a speed input and two direction inputs, such as the TB6612 or L298N. */
export interface PwmTwoDirectionWiring {
  /** The speed input. */
  pwm: PwmPin;
  /** High for forward. */
  in1: OutputPin;
  /** High for reverse. */
  in2: OutputPin;
}

/** A driver with PWM on both inputs, such as the DRV8833 or MX1508. It takes two PWM channels. */
export interface TwoPwmWiring {
  /** The input that is pulsed for a positive duty. */
  forward: PwmPin;
  /** The input that is pulsed for a negative duty. */
  reverse: PwmPin;
}

/** The wiring and settings of a {@link DCMotor}. */
export type DCMotorOptions = (PwmDirectionWiring | PwmTwoDirectionWiring | TwoPwmWiring) &
  PwmOptions &
  SafetyOptions & {
    /** Swaps forward and reverse. Default false. */
    reversed?: boolean;
  };

type AnyWiring = Partial<PwmDirectionWiring & PwmTwoDirectionWiring & TwoPwmWiring>;

const PART = "DCMotor";

/** A DC motor on an H-bridge, without feedback. */
export class DCMotor implements MotorDriver {
  private readonly pwm!: PwmOutput;
  private readonly reversePwm?: PwmOutput;
  private readonly forwardPin?: DigitalOutput;
  private readonly reversePin?: DigitalOutput;
  private readonly reversed: boolean;
  private readonly halt: Halt;
  private halted = false;
  /** What the steady pins show: 1 forward, -1 reverse, 0 both low, 2 both high. */
  private heading = 0;

  constructor(options: DCMotorOptions) {
    const pins = options as AnyWiring;
    this.reversed = !!options.reversed;
    this.halt = (halted) => {
      if (halted) this.stop();
      this.halted = halted;
    };
    try {
      this.pwm = new PwmOutput((pins.pwm ?? pins.forward)!, options, PART);
      if (pins.pwm === undefined) {
        this.reversePwm = new PwmOutput(pins.reverse!, options, PART);
      } else {
        this.forwardPin = new DigitalOutput((pins.direction ?? pins.in1)!, PART);
        if (pins.direction === undefined) this.reversePin = new DigitalOutput(pins.in2!, PART);
      }
    } catch (error) {
      this.freePins();
      throw error;
    }
    guard(this.halt, options);
  }

  /** Drives the motor at a duty in percent, from -100 (full reverse) to 100. */
  dc(duty: number): void {
    // This runs at every step of a Motor, where a call costs more than the test.
    if (duty * 1 !== duty) checkNumber("DCMotor: the duty", duty);
    if (this.halted) return;
    if (this.reversed) duty = -duty;
    const reversePwm = this.reversePwm;
    // Between pulses both inputs are high, which shorts the motor: its speed then follows the duty
    // in a straight line. The steady side goes first, so that no pulse drives it the wrong way.
    if (!reversePwm) {
      if (duty) this.setHeading(duty > 0 ? 1 : -1);
      this.pwm.duty(duty < 0 ? -duty : duty);
    } else if (duty > 0) {
      if (this.heading !== 1) this.pwm.duty(100);
      this.heading = 1;
      reversePwm.duty(100 - duty);
    } else {
      if (this.heading !== -1) reversePwm.duty(100);
      this.heading = -1;
      this.pwm.duty(100 + duty);
    }
  }

  /** Cuts the power. The motor coasts, unless its driver has one direction pin and brakes. */
  stop(): void {
    this.pwm.duty(0);
    if (this.reversePwm) this.reversePwm.duty((this.heading = 0));
    if (this.reversePin) this.setHeading(0);
  }

  /** Shorts the motor so that it stops quickly. With one direction pin this equals `stop()`. */
  brake(): void {
    this.dc(0);
    if (this.halted || !this.reversePin) return;
    this.setHeading(2);
    this.pwm.duty(100);
  }

  /** Cuts the power and frees the pins. */
  close(): void {
    unguard(this.halt);
    this.halt(true);
    this.freePins();
  }

  private setHeading(heading: number): void {
    if (heading === this.heading) return;
    this.heading = heading;
    this.pwm.duty(0);
    this.forwardPin!.write(heading > 0);
    if (this.reversePin) this.reversePin.write(heading < 0 || heading > 1);
  }

  private freePins(): void {
    [this.pwm, this.reversePwm, this.forwardPin, this.reversePin].forEach(
      (output) => output && output.close(),
    );
  }
}

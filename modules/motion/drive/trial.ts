// The steps of `measureDriveBase`. Each is a function that is called until it returns true.
import { nowSeconds } from "../../board/seconds.ts";
import { robotError } from "../../support/errors.ts";
import { limited } from "../motor/control-law.ts";

/** What `measureDriveBase` needs of a wheel's motor. A `Motor` has it. */
export interface MeasuredMotor {
  /** In degrees, counting whole turns. */
  angle(): number;
  /** Drives at a duty in percent. */
  dc(duty: number): void;
  /** Lets it coast. */
  stop(): void;
  /** Stops it quickly. */
  brake(): void;
}

export const PART = "measureDriveBase: ";
const DUTY = 40;
/** The duty that keeps the wheels together, for each degree between them, and the most of it. */
const PER_DEGREE_APART = 0.5;
const MOST_CORRECTION = 20;
/** Less than this is noise, or the play of the gears. In degrees. */
const STILL_DEG = 3;
const STARTING_SECONDS = 1;
const RUN_SECONDS = 20;
const RESTING_SECONDS = 0.6;
/** A hand is done when the wheels have turned this far, and then been still for this long. */
const HAND_DEG = 90;
const HAND_REST_SECONDS = 2;
const HAND_SECONDS = 60;

/** Moves two wheels, and says how far they have turned. */
export class Trial {
  /** @internal How far each wheel has turned since `begin`, in degrees. */
  leftTurned = 0;
  /** @internal */
  rightTurned = 0;
  private leftStart = 0;
  private rightStart = 0;
  private beganAt = 0;
  /** When the wheels were last seen to move, and how far they had got. */
  private movedAt = 0;
  private lastTravel = 0;

  constructor(
    private readonly left: MeasuredMotor,
    private readonly right: MeasuredMotor,
  ) {}

  /** @internal Starts to count from here, and prints any `request`. */
  begin(request?: string): true {
    this.leftStart = this.left.angle();
    this.rightStart = this.right.angle();
    this.beganAt = nowSeconds();
    this.movedAt = this.beganAt;
    this.lastTravel = 0;
    this.look();
    if (request) {
      this.release();
      console.log(request);
    }
    return true;
  }

  /** @internal The mean of how far the wheels have turned, in degrees. */
  travel(): number {
    return (Math.abs(this.leftTurned) + Math.abs(this.rightTurned)) / 2;
  }

  /** @internal Runs each motor its way, 1 or -1, unless that `isDone`. */
  run(leftWay: number, rightWay: number, isDone: boolean): boolean {
    if (isDone) {
      this.left.brake();
      this.right.brake();
      return true;
    }
    const stillSeconds = this.look();
    const left = leftWay * this.leftTurned;
    const right = rightWay * this.rightTurned;
    const seconds = nowSeconds() - this.beganAt;
    if (seconds > STARTING_SECONDS || Math.min(left, right) < -HAND_DEG) {
      this.checkWheels(leftWay, rightWay);
    }
    if (stillSeconds > STARTING_SECONDS)
      throw robotError("timeout", PART + "the robot is blocked.");
    if (seconds > RUN_SECONDS) {
      throw robotError("timeout", PART + "the wheels turn, but the robot does not.");
    }
    const correction = limited(PER_DEGREE_APART * (right - left), MOST_CORRECTION);
    this.left.dc(leftWay * (DUTY + correction));
    this.right.dc(rightWay * (DUTY - correction));
    return false;
  }

  /** @internal Whether the wheels have come to rest. */
  isAtRest(): boolean {
    return this.waitFor(this.look() > RESTING_SECONDS, "the wheels do not come to rest.");
  }

  /** @internal Whether a hand has moved the robot, and let go. */
  isMovedByHand(): boolean {
    const isLetGo = this.look() > HAND_REST_SECONDS && this.travel() > HAND_DEG;
    return this.waitFor(isLetGo, "the wheels have not been turned. Check the feedback's wiring.");
  }

  /** @internal Throws unless both wheels have turned the way that the signs say. */
  checkWheels(leftWay: number, rightWay: number): true {
    checkWheel("first", leftWay * this.leftTurned);
    checkWheel("second", rightWay * this.rightTurned);
    return true;
  }

  /** @internal Lets both motors coast. */
  release(): void {
    this.left.stop();
    this.right.stop();
  }

  private waitFor(isDone: boolean, otherwise: string): boolean {
    if (nowSeconds() - this.beganAt > HAND_SECONDS) throw robotError("timeout", PART + otherwise);
    return isDone;
  }

  /** Reads the wheels, and returns for how many seconds they have been still. */
  private look(): number {
    this.leftTurned = this.left.angle() - this.leftStart;
    this.rightTurned = this.right.angle() - this.rightStart;
    if (Math.abs(this.travel() - this.lastTravel) > STILL_DEG) {
      this.lastTravel = this.travel();
      this.movedAt = nowSeconds();
    }
    return nowSeconds() - this.movedAt;
  }
}

/** `degrees` is how far the wheel has gone the way that it was meant to. */
function checkWheel(side: string, degrees: number): void {
  if (degrees > STILL_DEG) return;
  const cause =
    degrees < -STILL_DEG
      ? "has its feedback wired backwards: swap the motor's two wires, or the encoder's."
      : "does not move. Check what blocks it, the supply, and the feedback's wiring.";
  throw robotError("wiring", `${PART}the ${side} motor ${cause}`);
}

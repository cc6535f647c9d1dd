import { now } from "../../board/time.ts";
import { inputOf, type PortInput } from "../inputs.ts";
import { frame, int32At, PORT_REQUEST, POSITION_MODE } from "../messages.ts";
import { travelOf } from "../moves.ts";
import type { Port } from "../port.ts";

/** How close to a target counts as there, in degrees. */
export const TOLERANCE_DEG = 3;
const COUNT_BYTES = 4;
/** Each report costs this hub 6 ms, so a turning motor is asked for one about this often. */
const REPORT_SECONDS = 0.2;
/** The step is changed when reports would come more often than the first, or less than the second. */
const TOO_SOON_SECONDS = 0.08;
const TOO_LATE_SECONDS = 0.6;
/** Changing the step costs as much as four reports, so one that is for a turning motor is never less. */
const LEAST_STEP = 10;
/** Reports come in bunches, so a speed is never worked out over less than this. */
const MIN_SAMPLE_MS = 60;
/** A report is about this old when it comes, and may be as late again. */
const LINK_MS = 30;
/** A shaft that was faster than this at its last report ran on unseen, in deg/s. */
const COASTING_SPEED = 100;

/** Where the shaft of a LEGO motor is, from the counts that its hub reports. */
export class Shaft {
  /** @internal In deg/s, over the last two samples. */
  speed = 0;
  /** @internal Whether it turned while nothing counted, so that its angle is a guess. */
  isLost = false;
  /** @internal How often that has happened. */
  losses = 0;
  private readonly input: PortInput;
  private degrees = 0;
  /** What is added to the hub's count. Undefined until the first has come. */
  private offset?: number;
  /** The input's edition that was last decoded, and whether that held a count. */
  private edition = -1;
  private hasCount = false;
  private sampledDegrees = 0;
  private sampledAt = 0;
  private comparedAt = 0;
  /** The speed between the last two reports that were sampled, however long ago. */
  private lastSpeed = 0;
  /** How much the last step may have hidden, until the first exact report. */
  private hiddenDegrees = 0;
  private leftMoving = false;

  constructor(
    private readonly port: Port,
    private readonly sign: number,
  ) {
    this.input = inputOf(port);
    this.input.onClear = () => this.leave();
    if (this.input.wantedMode !== POSITION_MODE) this.input.subscribe(POSITION_MODE);
    this.angle();
  }

  /** @internal Whether its reports are coming. */
  isHeard(): boolean {
    if (this.input.edition !== this.edition) this.decode();
    return this.hasCount;
  }

  /** @internal In degrees, at its last report. */
  angle(): number {
    if (this.input.edition !== this.edition) this.decode();
    return this.degrees;
  }

  /** @internal Whether it reports every degree. */
  isExact(): boolean {
    return this.input.step === 1;
  }

  /** @internal Whether a report that has come after `time` shows it at `angle`. */
  wasSeenAt(angle: number, time: number): boolean {
    return this.input.heardAt > time && Math.abs(angle - this.degrees) <= TOLERANCE_DEG;
  }

  /** @internal Asks for one report. */
  ask(): void {
    this.port.owner.outbox.addMessage(frame([PORT_REQUEST, this.port.wireId, 0]));
  }

  /**
   * @internal How far it is behind a target that is at `target` now, and moves at `speed` deg/s.
   * With no new report it is taken to be `guess` behind, as far as its silence allows.
   */
  errorFrom(target: number, speed: number, guess: number): number {
    const input = this.input;
    const error = target - this.degrees - (speed * LINK_MS) / 1000;
    const isNew = input.heardAt !== this.comparedAt;
    const likely = isNew ? error - (speed * (now() - input.heardAt)) / 1000 : guess;
    const slack = input.step - 1;
    this.comparedAt = input.heardAt;
    return Math.max(error - slack, Math.min(likely, error + slack));
  }

  /** @internal Calls the present position `angle`. */
  relabel(angle: number): void {
    const shift = angle - this.angle();
    if (this.offset !== undefined) this.offset += shift;
    this.degrees = angle;
    this.sampledDegrees += shift;
    this.isLost = false;
  }

  /** @internal The hub's count at `angle`. Only for a shaft that has been heard. */
  countAt(angle: number): number {
    return this.sign * (angle - this.offset!);
  }

  /**
   * @internal Measures the speed. Call it about five times a second.
   * @returns Whether a report has come that only makes up what the last step hid.
   */
  sample(): boolean {
    const heardAt = this.input.heardAt;
    if (heardAt === this.sampledAt) {
      const unseen = this.speed && (Math.abs(this.speed) * (now() - heardAt - LINK_MS)) / 1000;
      if (unseen > 1.5 * this.input.step) this.speed = 0;
      return false;
    }
    // After a rest, the time since the report before says nothing about the speed.
    const ms = this.speed
      ? Math.max(heardAt - this.sampledAt, MIN_SAMPLE_MS)
      : 1000 * REPORT_SECONDS;
    const change = this.angle() - this.sampledDegrees;
    const wasHidden = Math.abs(change) < this.hiddenDegrees;
    this.speed = wasHidden ? 0 : (1000 * change) / ms;
    this.lastSpeed = this.speed;
    this.hiddenDegrees = 0;
    this.sampledDegrees = this.degrees;
    this.sampledAt = heardAt;
    return wasHidden;
  }

  /** @internal Takes it to turn at `speed` deg/s, in place of a sample. */
  assume(speed: number): void {
    this.speed = speed;
    this.lastSpeed = speed;
    this.sampledDegrees = this.degrees;
    this.sampledAt = this.input.heardAt;
  }

  /** @internal Has it report as seldom as suits `speed` deg/s, never negative. 0 asks for every degree. */
  expect(speed: number): void {
    const step = this.input.step;
    const isTooFine = step < LEAST_STEP || step < speed * TOO_SOON_SECONDS;
    const isTooCoarse = step > LEAST_STEP && step > speed * TOO_LATE_SECONDS;
    if (speed ? isTooFine || isTooCoarse : step !== 1) this.changeStep(speed);
  }

  /** @internal Ends the reports. */
  close(): void {
    this.input.onClear = undefined;
    this.input.unsubscribe();
  }

  private changeStep(speed: number): void {
    if (!this.hasCount) return;
    this.hiddenDegrees = speed ? 0 : this.input.step;
    this.input.setStep(
      speed ? Math.max(LEAST_STEP, Math.min(Math.ceil(speed * REPORT_SECONDS), 255)) : 1,
    );
  }

  private decode(): void {
    const input = this.input;
    const message = input.message;
    this.edition = input.edition;
    this.hasCount =
      !!message &&
      input.wantedMode === POSITION_MODE &&
      message[input.valueAt + COUNT_BYTES - 1] >= 0;
    if (!this.hasCount) return;
    const count = this.sign * int32At(message!, input.valueAt);
    this.offset ??= this.degrees - count;
    if (this.leftMoving) this.comeBack();
    this.degrees = count + this.offset;
  }

  /** A count that the hub has kept holds the turns that were made unseen. */
  private comeBack(): void {
    this.leftMoving = false;
    if (this.port.travel?.wasSetAgain === false) return;
    this.isLost = true;
    this.losses++;
  }

  /** Leaves the last count with the port, which sets it again if the hub has lost it. */
  private leave(): void {
    if (!this.isHeard()) return;
    const travel = travelOf(this.port);
    travel.aim = this.countAt(this.degrees);
    travel.restsAt = travel.aim;
    travel.wasSetAgain = false;
    this.leftMoving = Math.abs(this.lastSpeed) > COASTING_SPEED;
    this.input.step = 1;
  }
}

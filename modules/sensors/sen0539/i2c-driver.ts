import { hasListener, type Emit } from "../../board/events.ts";
import { now } from "../../board/time.ts";
import { report } from "../../support/report.ts";
import { roundInRange } from "../../support/checks.ts";
import { type SensorError } from "../../support/sensor-errors.ts";
import { stopTimer } from "../../support/timers.ts";
import type { I2cDevice } from "../../board/i2c-device.ts";
import { isVoiceCommand, type VoiceCommand } from "./commands.ts";
import { VoiceDriver, type Job, type SEN0539Events, type Setting } from "./driver.ts";

const COMMAND = 0x02;
const PLAY = 0x03;
const MUTE = 0x04;
const VOLUME = 0x05;
const WAKE_TIME = 0x06;

/** Asking more often than this disturbs the sensor. */
const POLL_GAP_MS = 50;
const PLAY_MS = 500;
const UNMUTE_MS = 20;
/** So many failures in a row are not bad luck. */
const TRIES = 10;
/** How long an answer vouches for the sensor. A soft bus cannot tell whether a write arrived. */
const TRUST_MS = 1000;
/** When it is not polled, it is probed at every so many turns. Two silences in a row are a restart. */
const PROBE_TURNS = 9;
const SILENT_PROBES = 2;

/** The SEN0539's registers. */
export class I2cVoiceDriver extends VoiceDriver {
  private interval: number;
  private polledAt = now();
  private answeredAt = -Infinity;
  private failedPolls = 0;
  /** Whether the present outage has been reported. */
  private reported = false;
  private failedTries = 0;
  private idleTurns = 0;

  constructor(
    sensor: { emit: Emit<SEN0539Events> },
    private readonly device: I2cDevice,
  ) {
    super(sensor);
    this.interval = setInterval(() => this.listen(), POLL_GAP_MS + 5);
  }

  jobFor(setting: Setting, value: number): Job {
    if (setting === "reset") throw this.fault("unsupported", "reset needs the UART.");
    if (setting === "askWakeTime") return { messages: [[WAKE_TIME]], pauses: [0] };
    if (setting === "wakeTime") return { messages: [[WAKE_TIME, value]], pauses: [0] };
    if (setting === "mute") return { messages: [[MUTE, value]], pauses: [0] };
    if (setting === "volume") {
      const mute = [MUTE, value ? 0 : 1];
      if (!value) return { messages: [mute], pauses: [0] };
      return { messages: [mute, [VOLUME, value]], pauses: [UNMUTE_MS, 0] };
    }
    const id = setting === "wake" ? 1 : roundInRange("SEN0539: the id", value, 0, 255);
    return { messages: [[PLAY, id]], pauses: [PLAY_MS] };
  }

  override takeCommand(): VoiceCommand {
    const hasFailed = !this.closed && !this.fetchCommand();
    // The sensor keeps its phrase, so after a passing fault that comes with the next call.
    if (hasFailed && (!this.device.answered || this.failedPolls >= TRIES)) throw this.silentPort();
    return super.takeCommand();
  }

  override close(): void {
    this.interval = stopTimer(this.interval);
    super.close();
  }

  protected step(job: Job, first: boolean): void {
    const message = job.messages[0];
    if (first) this.failedTries = 0;
    if (!message) return this.succeed();
    if (now() - this.answeredAt > TRUST_MS) this.fetchCommand();
    if (now() - this.answeredAt <= TRUST_MS) {
      if (message.length === 1) {
        const value = this.readRegister(message[0]);
        // 255 is also what a soft bus makes of a failed read, so it has to persist.
        if (value < 255 || (value === 255 && this.failedTries >= TRIES - 1))
          return this.succeed(value);
      } else if (this.device.attempt(message)) {
        job.messages.shift();
        return this.stepAfter(job.pauses.shift()!);
      }
    }
    this.failedTries++;
    if (this.failedTries >= TRIES) throw this.silentPort();
    this.stepAfter(POLL_GAP_MS + 1);
  }

  private listen(): void {
    // The sensor is left in peace while it carries out a command. It keeps the phrase.
    if (this.active) return;
    if (!hasListener(this.sensor, "command")) return this.probe();
    if (this.fetchCommand() || this.failedPolls < TRIES || this.reported) return;
    this.reported = true;
    report(this.sensor, "error", this.silentPort());
  }

  /** Looks for a restart that would lose settings, with a register that takes no phrase away. */
  private probe(): void {
    this.idleTurns++;
    if (this.idleTurns < PROBE_TURNS) return;
    this.idleTurns = 0;
    if (!this.kept.length || now() - this.polledAt < POLL_GAP_MS) return;
    const seconds = this.readRegister(WAKE_TIME);
    const isKept = (setting: [Setting, number]): boolean =>
      setting[0] === "wakeTime" && setting[1] === seconds;
    // 255 is also what a soft bus makes of a failed read.
    if (seconds < 255 || this.kept.some(isKept)) this.noteAnswer();
    else this.failedPolls += TRIES / SILENT_PROBES;
  }

  private noteAnswer(): void {
    // It takes seconds to start, and nothing else tells of a restart.
    if (this.device.answered && this.failedPolls >= TRIES) this.restore();
    this.device.answered = true;
    this.answeredAt = now();
    this.failedPolls = 0;
    this.reported = false;
  }

  /** Reads the phrase, unless that is too soon. Returns false if the read failed. */
  private fetchCommand(): boolean {
    const time = now();
    if (time - this.polledAt <= POLL_GAP_MS) return true;
    this.polledAt = time;
    const id = this.readRegister(COMMAND);
    if (!isVoiceCommand(id)) {
      this.failedPolls++;
      return false;
    }
    this.noteAnswer();
    this.recognised(id);
    return true;
  }

  /** NaN if it fails. */
  private readRegister(register: number): number {
    const bytes = this.device.attempt([register], 1);
    return bytes ? bytes[0] : NaN;
  }

  private silentPort(): SensorError {
    return this.device.failure(" Set its switch to I2C.");
  }
}

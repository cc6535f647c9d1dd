import type { Emit } from "../../board/events.ts";
import type { ByteStream } from "../../board/serial.ts";
import { VoiceDriver, type Job, type SEN0539Events, type Setting } from "./driver.ts";
import { encodeFrame, PhraseParser, POWERED_ON } from "./frames.ts";

const PLAY = 0x92;
const PLAY_START = 0x80;
const BY_COMMAND_ID = 0x92;
const RESET = 0x95;
const SET = 0x96;
const VOLUME = 0x80;
const WAKE = 0x81;
const MUTE = 0x83;
const WAKE_TIME = 0x84;

const SET_MS = 100;
const PLAY_MS = 1100;
const RESET_MS = 3100;

function setMessage(key: number, value: number): number[] {
  return [SET, key, value, 0, 0, 0];
}

/** The SEN0539's serial protocol. The sensor need not answer, so a missing one goes unnoticed. */
export class UartVoiceDriver extends VoiceDriver {
  private readonly onBytes: (bytes: string) => void;
  private sequence = 0;

  constructor(
    sensor: { emit: Emit<SEN0539Events> },
    private readonly stream: ByteStream,
  ) {
    super(sensor);
    const parser = new PhraseParser();
    this.onBytes = (bytes) => {
      for (const id of parser.feed(bytes)) {
        if (id === POWERED_ON) this.restore();
        else this.recognised(id);
      }
    };
    stream.on("data", this.onBytes);
  }

  jobFor(setting: Setting, value: number): Job {
    if (setting === "askWakeTime") throw this.fault("unsupported", "getWakeTime needs I2C.");
    if (setting === "reset") {
      // The data is "reset" in ASCII.
      return { messages: [[RESET, 0x72, 0x65, 0x73, 0x65, 0x74]], pauses: [RESET_MS] };
    }
    if (setting === "play") {
      const message = [PLAY, PLAY_START, BY_COMMAND_ID, value & 255, value >> 8, 0, 0];
      return { messages: [message], pauses: [PLAY_MS] };
    }
    if (setting === "volume") {
      const messages = [setMessage(MUTE, value ? 0 : 1), setMessage(VOLUME, value)];
      return { messages, pauses: [SET_MS, SET_MS] };
    }
    const key = { mute: MUTE, wake: WAKE, wakeTime: WAKE_TIME }[setting];
    return { messages: [setMessage(key, value)], pauses: [SET_MS] };
  }

  override close(): void {
    super.close();
    this.stream.removeListener("data", this.onBytes);
  }

  protected step(job: Job): void {
    const message = job.messages.shift();
    if (!message) return this.succeed();
    this.stream.write(encodeFrame(message, this.sequence));
    this.sequence = (this.sequence + 1) & 255;
    this.stepAfter(job.pauses.shift()!);
  }
}

import { randomInt } from "node:crypto";
import { asText } from "../support/as-text.ts";
import { UserError } from "../support/user-error.ts";
import { FILLER, greet, RESET_LINE } from "./greeting.ts";
import type { Identity } from "./identity.ts";
import { crcOf, HIDDEN, STAGE, Stage } from "./layout.ts";
import { Link } from "./link.ts";
import { endAllPwm } from "./pwm-routes.ts";

/** The bytes of a program that go in one packet. With its wrapping it must be within `FILLER`. */
const CHUNK_BYTES = 768;
/** Enough to outlast the 5 s for which a packet with a damaged length swallows what follows. */
const MAX_SILENCES = 4;
const MAX_TRIES = 10;
const REPLY_MS = 2000;

/** The hub's port is open, but a request got no reply. */
export class NoReplyError extends UserError {}

interface Outcome {
  value?: unknown;
  error?: string;
}

const REQUEST_START = "(function(c,S,H){";

/** Whether this is a request, or its start. A hub that prints while one comes in shows it after its prompt. */
export const isRequest = (text: string): boolean =>
  text.startsWith(REQUEST_START) || (!!text && REQUEST_START.startsWith(text));

/** Wraps `code` so that it runs only if it arrives whole, and so that its outcome can be checked. */
function request(id: number, code: string): string {
  let text =
    `${REQUEST_START}if(E.CRC32(c)!=${crcOf(code)})return"${id}";` +
    `try{c={value:eval(c)}}catch(e){c={error:""+e}}c=JSON.stringify(c);` +
    `return"${id} "+E.CRC32(c)+" "+btoa(c)})(${JSON.stringify(code)},require("Storage"),${HIDDEN})`;
  // The low byte of the length must not be one that a terminal or Telnet acts on, such as Ctrl+C.
  while (text.length % 128 < 32 || text.length % 128 === 127) text += " ";
  return text;
}

/** The outcome in a reply to request `id`; "damaged" if bytes changed on the way there or back. */
export function readReply(id: number, reply: string): Outcome | "damaged" | undefined {
  if (!reply.startsWith(`"${id}`)) return undefined;
  const [, crc, base64 = ""] = /^"\d+ (\d+) ([\w+/=]+)"$/.exec(reply) ?? [];
  const json = Buffer.from(base64, "base64").toString("latin1");
  try {
    return crcOf(json) === Number(crc) ? JSON.parse(json) : "damaged";
  } catch {
    return "damaged";
  }
}

/** A board that has answered. */
export class Hub {
  private nextId = randomInt(100_000, 500_000);

  constructor(
    readonly link: Link,
    readonly identity: Identity,
  ) {}

  /** Opens `port` and greets the board. See `greet` for `onStuck`. */
  static async connect(port: string, baudRate: number, onStuck?: () => void): Promise<Hub> {
    const link = await Link.open(port, baudRate);
    try {
      return new Hub(link, await greet(link, onStuck));
    } catch (error) {
      await link.close();
      throw error;
    }
  }

  /**
   * Runs ASCII `code` in a scope of its own, where `S` is Storage and `H` is `HIDDEN`, and gives
   * the value of its last expression. It is sent again if the reply is lost, so it may run twice.
   */
  async evaluate<Value>(code: string, replyMs = REPLY_MS): Promise<Value> {
    const id = this.nextId++;
    const packet = request(id, code);
    const sendMs = ((packet.length + FILLER.length) * 10_000) / this.link.baudRate;
    const replies: (Outcome | "damaged")[] = [];
    const listener = (reply: string): void => {
      const outcome = readReply(id, reply);
      if (outcome) replies.push(outcome);
    };
    this.link.on("reply", listener);
    try {
      for (let tries = 0, silences = 0; tries < MAX_TRIES && silences < MAX_SILENCES; tries++) {
        this.link.sendExpression(packet);
        await this.link.until(() => replies.length > 0, replyMs + sendMs);
        const outcome = replies.shift();
        if (!outcome) {
          silences++;
          this.link.write(FILLER);
        }
        if (!outcome || outcome === "damaged") continue;
        if (outcome.error === undefined) return outcome.value as Value;
        throw new UserError(`The hub refused a command: ${asText(outcome.error)}`);
      }
    } finally {
      this.link.off("reply", listener);
    }
    throw new NoReplyError(
      `The hub on ${this.link.port} stopped answering, or the link damages data. ` +
        "Check the cable and the board's power.",
    );
  }

  /**
   * Sends `bytes` in pieces.
   * @param take Gives the code that puts a piece, which it finds in `d`, at its offset.
   */
  async send(
    bytes: string,
    take: (offset: number) => string,
    onSent: (count: number) => void,
  ): Promise<void> {
    for (let offset = 0; offset < bytes.length; offset += CHUNK_BYTES) {
      const piece = bytes.slice(offset, offset + CHUNK_BYTES);
      await this.evaluate(`var d=atob("${btoa(piece)}");${take(offset)};0`);
      onSent(offset + piece.length);
    }
  }

  /** Gives the result of `ask`, for which the running program is ended if it has left no memory. */
  async insist<Value>(ask: () => Promise<Value>): Promise<Value> {
    return ask().catch((error: unknown) => {
      if (!(error instanceof UserError) || this.link.lost) throw error;
      this.link.write(RESET_LINE);
      return ask();
    });
  }

  /** Ends the running program, which lets its parts stop their motors, and any PWM that it leaves. */
  async stop(): Promise<void> {
    await this.insist(() => this.evaluate("reset()"));
    await this.evaluate(`${endAllPwm(this.identity.board)}H.${STAGE}=${Stage.stopped}`);
  }
}

// The serving side: a table of commands, and the replies that they give.
import { robotError } from "../support/errors.ts";
import { decodePayload, encodeFrame, encodePayload, roomBeside } from "./frame.ts";
import { Tuple, type PythonValue, type Sendable } from "./values.ts";

/** Serves a command. The arguments are whatever the caller sent: check them. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only the handler knows their types
export type CommandHandler = (...values: any[]) => Sendable | void | Promise<Sendable | void>;

interface Command {
  handler: CommandHandler;
  returnFormat: string;
}

/** In the order in which callers count them. */
const BUILT_IN =
  "enable repl,disable repl,echo,raw echo,module,get_num_commands,get_nth_command,get_version";
/** The version of SerialTalk whose protocol this is. */
const VERSION = "2023083100";
const REPR_HEAD = "\x04repr";
/** Each character of a message may need four bytes, and its wrapping needs ten. */
const MESSAGE_OVERHEAD = 10;

/** The reason that an exception gives. */
export function reasonOf(error: unknown): string {
  return "" + ((error && (error as Error).message) || error);
}

/** The values that a result stands for. */
function valuesOf(result: Sendable, format: string): readonly Sendable[] {
  if (!format) return [];
  if (result instanceof Tuple) return result.items;
  return Array.isArray(result) && format !== "repr" ? result : [result];
}

/** Commands by name, the built-in ones first. */
export class CommandTable {
  /** @internal */
  readonly commandNames = BUILT_IN.split(",");
  /** Empty where a built-in command has not been replaced. */
  private readonly commands: Command[] = [];

  constructor(private readonly sendFrame: (frame: string) => void) {}

  /** @internal */
  setCommand(name: string, handler: CommandHandler, returnFormat: string): void {
    if (this.commandNames.indexOf(name) < 0) this.commandNames.push(name);
    this.commands[this.commandNames.indexOf(name)] = { handler, returnFormat };
  }

  /** @internal Runs a command, and replies when it has a result. */
  serve(name: string, payload: string): void {
    const index = this.commandNames.indexOf(name);
    if (index < 0) return this.fail(name, "Command not found: " + name);
    const command = this.commands[index];
    const onError = (error: unknown): void => this.fail(name, "Command failed: " + reasonOf(error));
    try {
      if (!command) return this.serveBuiltIn(name, payload);
      const result = command.handler.apply(undefined, decodePayload(payload) as never[]);
      const onResult = (value: Sendable | void): void =>
        this.reply(name, command.returnFormat, value as Sendable);
      if (result instanceof Promise) result.then(onResult, onError);
      else onResult(result);
    } catch (error) {
      onError(error);
    }
  }

  private serveBuiltIn(name: string, payload: string): void {
    const values = decodePayload(payload);
    const first = values[0];
    let result: PythonValue | Tuple;
    if (name === "raw echo") return this.reply(name, "raw", first ?? "");
    if (name === "echo") {
      // Sent back as it came, a tuple stays a tuple and 2.0 a float. Only a literal may go back.
      const isLiteral = !(first instanceof Uint8Array && first.length === payload.length);
      const fits = payload.length <= roomBeside("echoack");
      if (payload.substr(0, REPR_HEAD.length) === REPR_HEAD && isLiteral && fits) {
        return this.sendFrame(encodeFrame("echoack", payload));
      }
      result = new Tuple(values);
    } else if (name === "get_version") result = VERSION;
    else if (name === "get_num_commands") result = this.commandNames.length;
    else if (name !== "get_nth_command")
      throw robotError("unsupported", "not available on Espruino");
    else if (typeof first === "number" && this.commandNames[first])
      result = this.commandNames[first];
    else throw robotError("argument", "no such index");
    this.reply(name, "repr", result);
  }

  private reply(name: string, format: string, result: Sendable): void {
    let frame: string;
    try {
      frame = encodeFrame(name + "ack", encodePayload(format, valuesOf(result, format)));
    } catch (error) {
      return this.fail(name, "Response packing failed: " + reasonOf(error));
    }
    this.sendFrame(frame);
  }

  private fail(name: string, message: string): void {
    const replyName = name + "err";
    const room = roomBeside(replyName);
    if (room < MESSAGE_OVERHEAD) return;
    let payload = encodePayload("repr", [message]);
    if (payload.length > room) {
      payload = encodePayload("repr", [message.substr(0, (room - MESSAGE_OVERHEAD) >> 2)]);
    }
    this.sendFrame(encodeFrame(replyName, payload));
  }
}

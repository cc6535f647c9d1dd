// First contact. It uses the plain console, which firmware of any age has.
import { randomInt } from "node:crypto";
import { asText } from "../support/as-text.ts";
import type { BoardName } from "../support/boards.ts";
import { UserError } from "../support/user-error.ts";
import { firmwareProblem } from "./firmware.ts";
import { INTERPRETER, type Identity } from "./identity.ts";
import { CANCEL_START } from "./layout.ts";
import type { Link } from "./link.ts";

/** A line that answers a greeting. */
export const GREETING_REPLY = /<(\d{6}) (\d+v\d+[\w.-]{0,20}) ([\w.-]{1,40}) ([\w-]{1,60})>/;

/** Every copy of the interpreter gives this, so its port stands in for it. */
const INTERPRETER_SERIAL = "00000000-addeadde-addeadde";
const CLEAR_LINE = "\x1b[2H";
const NO_ECHO = "\x10";
const CTRL_C = "\x03";
/** More than any packet holds. */
const FILLER_BYTES = 1500;
/** An ESP32 that the opening of its port has reset needs a second or two. */
const BOOT_MS = 2500;
const PATIENCE_MS = 6000;
/** Little is sent before `BOOT_MS`: a stuck hub whose input is full would not see Ctrl+C. */
const FILLER_AT_MS = 3500;
const RESET_AT_MS = 4500;
/** The patience with an ESP32 that is heard to boot while it is being rescued. */
const REBOOT_PATIENCE_MS = 10_000;
const BOOT_LOG = "rst:0x";
/** What a hub prints when it has too little memory to read a line. */
const OUT_OF_MEMORY = /interpreter error: .*MEMORY|Execution Interrupted\s+>Execution Interrupted/;
const FIRST_ASKS_AT_MS = [0, 700, 1400, 2000, 3000];
const ASK_EVERY_MS = 500;
/** A Ctrl+C can get lost. The hub then stays silent, or in its debugger. */
const STILL_STUCK = /^$|(debug>|In debug mode.*\s*)$/;
const BREAK_AGAIN_MS = 500;
/** An ESP32 reads its console for 200 ms before it boots the program. */
const RESCUE_MS = 100;
/** An ESP32 holds back input that keeps trickling in until it has this much. */
const HELD_BYTES = 256;

/** A port is open, but no Espruino that can be used answers on it. */
export class NoEspruinoError extends UserError {
  /** @param mayNeedFlash Whether the board may lack the firmware, and is not just stuck or locked. */
  constructor(
    message: string,
    readonly mayNeedFlash: boolean,
  ) {
    super(message);
  }
}

/** A line for the console that is not echoed, and that ignores what was typed before. */
const quietLine = (code: string): string => `${CLEAR_LINE}${NO_ECHO}${code}\n`;

/** Ends the program. It needs a few blocks of memory, where a request needs a hundred. */
export const RESET_LINE = quietLine("reset()");

/** Ends a packet of which bytes were lost. The hub would otherwise wait 5 s for them. */
export const FILLER = NO_ECHO + " ".repeat(FILLER_BYTES) + quietLine("");

/** Why a program that was built for `board` cannot go onto this one, if it cannot. */
export function boardProblem(identity: Identity, board: BoardName): string | undefined {
  if (identity.board === board || identity.board === INTERPRETER) return undefined;
  return (
    `Wrong board: the program is built for ${board}, but this is ${identity.board}. ` +
    "Connect another board, or change `board` in robot.config.ts or with --board."
  );
}

/** Why an Espruino that is heard does not answer, if one is. */
function explainStuck({ port, heard }: Link): string | undefined {
  if (heard.includes("password>")) return `The console on ${port} is locked by E.setPassword.`;
  if (heard.includes("debug>"))
    return `The hub on ${port} is in its debugger. Press reset, or upload.`;
  if (OUT_OF_MEMORY.test(heard)) {
    return `The hub on ${port} has run out of memory. Press reset, and try again at once.`;
  }
}

function explainNoAnswer({ port, heard, baudRate }: Link): string {
  if (!heard) {
    return (
      `${port} is silent: no answer in ${PATIENCE_MS / 1000} s. Check that it is the hub's port and ` +
      "that Espruino is flashed. If so, its console is elsewhere or its program is stuck: " +
      'see "Getting back in" in docs/upload.md.'
    );
  }
  const [, banner] = / (\d+v\d+)\S* .{0,25}G\.Williams/.exec(heard) ?? [];
  const tooOld = banner && firmwareProblem(banner);
  if (tooOld) return tooOld;
  if (heard.includes("waiting for download")) {
    return `The ESP32 on ${port} is in its bootloader. Let go of BOOT and press reset.`;
  }
  if (/MicroPython|^>>> /m.test(heard)) return `${port} runs MicroPython. Flash Espruino first.`;
  const last = asText(heard.trimEnd().slice(-60));
  if (/Brownout detector|Guru Meditation|invalid header/.test(heard)) {
    return `The ESP32 on ${port} crashes as it boots. Check its power supply and firmware. It said: ${last}`;
  }
  return (
    `${port} sends garbage, or at least no answer from Espruino at ${baudRate} baud. ` +
    `Check the port and the firmware. It said: ${last}`
  );
}

/** Gives a function that takes the next steps to get into a stuck hub, and says if it has booted. */
function rescuer(link: Link, onStuck: () => void): (elapsed: number) => boolean {
  const cancel = quietLine(CANCEL_START);
  let [breaks, brokeAt, wasReset] = [0, 0, false];
  return (elapsed) => {
    if (!breaks) onStuck();
    // Where Ctrl+C works at all, the first stops in the debugger and the second ends the code.
    const inDebugger = link.heard.includes("debug>");
    if (!breaks || (breaks === 1 && inDebugger)) {
      [breaks, brokeAt] = [inDebugger ? 2 : 1, elapsed];
      link.write(CTRL_C);
    } else if (elapsed >= brokeAt + BREAK_AGAIN_MS && STILL_STUCK.test(link.heard)) {
      brokeAt = elapsed;
      // By itself, as the Linux interpreter can miss one that other input follows at once.
      link.write(CTRL_C);
      return false;
    }
    if (elapsed >= RESET_AT_MS && !wasReset) {
      wasReset = true;
      link.pulseReset();
    }
    if (OUT_OF_MEMORY.test(link.heard)) link.write(RESET_LINE);
    const booted = link.heard.includes(BOOT_LOG);
    link.write(cancel.repeat(booted ? Math.ceil(HELD_BYTES / cancel.length) : 1));
    return booted;
  };
}

/**
 * Asks who is there until an answer comes, or throws a `UserError` that tells what came instead.
 * @param onStuck Allows breaking into a program that does not yield, and resetting the board.
 *   It is called before that.
 */
export async function greet(link: Link, onStuck?: () => void): Promise<Identity> {
  const tag = String(randomInt(100_000, 1_000_000));
  // The debugger, in which a hub cannot restart, would answer a line that begins with "print".
  const question = quietLine(
    `;print("<"+[${tag},process.env.VERSION,process.env.BOARD,getSerial()].join(" ")+">")`,
  );
  const answer = (): RegExpExecArray | undefined =>
    [...link.heard.matchAll(new RegExp(GREETING_REPLY, "g"))].find((match) => match[1] === tag);
  const rescue = onStuck && rescuer(link, onStuck);
  const start = performance.now();
  let [asked, patience] = [0, PATIENCE_MS];
  for (let elapsed = 0; elapsed < patience; elapsed = performance.now() - start) {
    if (elapsed >= BOOT_MS && rescue?.(elapsed)) patience = REBOOT_PATIENCE_MS;
    const later = asked - FIRST_ASKS_AT_MS.length;
    if (elapsed >= (FIRST_ASKS_AT_MS[asked] ?? FILLER_AT_MS + later * ASK_EVERY_MS)) {
      asked++;
      // An upload that was cut off can leave the hub in the middle of a packet.
      link.write((later === 0 ? FILLER : "") + question);
    }
    if (await link.until(() => !!answer(), RESCUE_MS)) {
      const [, , firmware, board, serial] = answer()!;
      return { firmware, board, serial: serial === INTERPRETER_SERIAL ? link.port : serial };
    }
  }
  const stuck = explainStuck(link);
  throw new NoEspruinoError(stuck ?? explainNoAnswer(link), !stuck);
}

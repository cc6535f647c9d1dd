// The same functions that refuse a value on the hub, so that both give the same advice.
import { nameProblem } from "../../../modules/ble/advertised-name.ts";
import { pinProblem, type PinUse } from "../../../modules/board/chips.ts";
import {
  FIRST_UNWATCHABLE,
  LAST_UNWATCHABLE,
  UNWATCHABLE_PROBLEM,
} from "../../../modules/board/edge-limit.ts";
import type { BoardName } from "../../support/boards.ts";

/** Says what is wrong with a constant, and the way round; undefined if nothing is. */
export type Rule = (value: string | number | boolean, board: BoardName) => string | undefined;

const pinRule =
  (use: PinUse): Rule =>
  (value, board) =>
    typeof value === "number"
      ? pinProblem(board, value, use)?.replace("this board", board)
      : undefined;

const edgeRule: Rule = (value, board) => {
  const unwatchable =
    (board === "ESP32" || board === "ESP32S3_IDF4") &&
    +value >= FIRST_UNWATCHABLE &&
    +value <= LAST_UNWATCHABLE;
  return pinRule("input")(value, board) ?? (unwatchable ? UNWATCHABLE_PROBLEM : undefined);
};

/** The rule for each of the library's type aliases that has one. */
export const rules = new Map<string, Rule>([
  ["InputPin", pinRule("input")],
  ["EdgePin", edgeRule],
  ["OutputPin", pinRule("output")],
  ["PwmPin", pinRule("PWM")],
  ["MotorPin", pinRule("PWM")],
  ["MotorDirectionPin", pinRule("output")],
  ["AnalogPin", pinRule("analog input")],
  ["AdvertisedName", (value) => nameProblem(Buffer.from(String(value)).toString("latin1"))],
]);

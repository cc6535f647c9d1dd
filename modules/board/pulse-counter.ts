// The pulse counter (PCNT) of the ESP32 and S3, which the firmware leaves unused. The names in
// comments are those of ESP-IDF's pcnt_reg.h, gpio_reg.h, gpio_sig_map.h, gpio_pins.h, and
// dport_reg.h or system_reg.h.
import { isOwnBoard } from "./family.ts";
import { firstFreeUnit } from "./sets.ts";

const IS_S3 = __BOARD__ === "ESP32S3_IDF4";

/** Whether this chip has a pulse counter. */
export const HAS_PULSE_COUNTER = __BOARD__ === "ESP32" || IS_S3;

const UNITS = IS_S3 ? 4 : 8;
/** PERIP_CLK_EN_REG and PERIP_RST_EN_REG, and the counter's bit in both. */
const CLOCKS = IS_S3 ? 0x600c0018 : 0x3ff000c0;
const RESETS = IS_S3 ? 0x600c0020 : 0x3ff000c4;
const PCNT_BIT = 1 << 10;
/** PCNT_U0_CONF0_REG. Each unit has three such registers. */
const CONFIGS = IS_S3 ? 0x60017000 : 0x3ff57000;
/** PCNT_U0_CNT_REG. */
const COUNTS = IS_S3 ? 0x60017030 : 0x3ff57060;
/** PCNT_CTRL_REG. Each unit has a bit that clears it, and one that pauses it. */
const CONTROL = IS_S3 ? 0x60017060 : 0x3ff570b0;
/** GPIO_FUNCn_IN_SEL_CFG_REG for PCNT_SIG_CH0_IN0_IDX. Each unit has four signals. */
const ROUTES = IS_S3 ? 0x60004154 + 4 * 33 : 0x3ff44130 + 4 * 39;
/** From a unit's pulse signal to its control signal, in bytes. */
const CONTROL_ROUTE = 8;
/** The signals of the ESP32's units 5 to 7 come twelve later. */
const GAP_BEFORE_UNIT_5 = 4 * 12;

// What a route can hold, beside a GPIO number.
const THROUGH_MATRIX = 0x80;
const ALWAYS_HIGH = THROUGH_MATRIX | 0x38;
const ALWAYS_LOW = THROUGH_MATRIX | (IS_S3 ? 0x3c : 0x30);

// The fields of CONF0. A rising edge counts up and a falling one down, unless the second pin is high.
const IGNORE_UNDER_3_MICROSECONDS = (1 << 10) | 240;
const USE_LIMITS = 3 << 12;
const FALLING_COUNTS_DOWN = 2 << 16;
const RISING_COUNTS_UP = 1 << 18;
const HIGH_REVERSES = 1 << 20;
const QUADRATURE =
  IGNORE_UNDER_3_MICROSECONDS | USE_LIMITS | FALLING_COUNTS_DOWN | RISING_COUNTS_UP | HIGH_REVERSES;

/** A unit returns to 0 at plus or minus 2 to this power, so only that many bits of a count hold. */
export const COUNT_BITS = 14;
const LIMITS = (-(1 << COUNT_BITS) << 16) | (1 << COUNT_BITS);

/** One bit for each unit in use. */
let unitsTaken = 0;

/** Sets and clears bits of a register. */
function changeBits(register: number, set: number, clear: number): void {
  // On the ESP32 a read of a clock register can go wrong while the other core uses the bus.
  let value = peek32(register);
  while (value !== peek32(register)) value = peek32(register);
  poke32(register, (value & ~clear) | set);
}

/**
 * Has a free unit count both edges of `gpioA`, up while it leads `gpioB`.
 * @returns The register that holds the count, or 0 if no unit is left or it fails its test.
 */
export function startPulseCounter(gpioA: number, gpioB: number): number {
  const unit = firstFreeUnit(unitsTaken);
  if (unit === UNITS || !isOwnBoard()) return 0;
  const config = CONFIGS + 12 * unit;
  const count = COUNTS + 4 * unit;
  const route = ROUTES + 16 * unit + (unit > 4 ? GAP_BEFORE_UNIT_5 : 0);
  const clearBit = 1 << (2 * unit);
  changeBits(CLOCKS, PCNT_BIT, 0);
  changeBits(RESETS, 0, PCNT_BIT);
  changeBits(CONTROL, clearBit, 2 * clearBit);
  poke32(config, [QUADRATURE, 0, LIMITS]);

  // The test plays two edges of an encoder that turns forward, from levels inside the chip.
  poke32(route, ALWAYS_LOW);
  poke32(route + CONTROL_ROUTE, ALWAYS_LOW);
  changeBits(CONTROL, 0, clearBit);
  poke32(route, ALWAYS_HIGH);
  poke32(route + CONTROL_ROUTE, ALWAYS_HIGH);
  poke32(route, ALWAYS_LOW);
  if (peek32(config) !== QUADRATURE || (peek32(count) & 0xffff) !== 2) return 0;

  changeBits(CONTROL, clearBit, 0);
  poke32(route, THROUGH_MATRIX | gpioA);
  poke32(route + CONTROL_ROUTE, THROUGH_MATRIX | gpioB);
  changeBits(CONTROL, 0, clearBit);
  unitsTaken |= 1 << unit;
  return count;
}

/** Frees the unit whose count is at `register`. */
export function stopPulseCounter(register: number): void {
  unitsTaken &= ~(1 << ((register - COUNTS) / 4));
}

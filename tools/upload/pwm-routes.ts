// On an ESP32, PWM outlasts reset() and a reboot, and so does a pin's tie to its channel.

interface Routes {
  /** GPIO_FUNC0_OUT_SEL_CFG_REG, the first of one register for each pin. */
  address: number;
  pins: number;
  /** The first and last of the LEDC signals in ESP-IDF's gpio_sig_map.h. */
  signals: [number, number];
  /** The bits of a register that hold the signal. */
  mask: number;
}

const routesOf: Record<string, Routes | undefined> = {
  ESP32: { address: 0x3ff44530, pins: 34, signals: [71, 86], mask: 511 },
  ESP32C3_IDF4: { address: 0x60004554, pins: 22, signals: [45, 50], mask: 255 },
  ESP32S3_IDF4: { address: 0x60004554, pins: 40, signals: [73, 80], mask: 511 },
};

/** A statement that drives low every pin that a PWM channel drives, or "" if `board` needs none. */
export function endAllPwm(board: string): string {
  const routes = routesOf[board];
  if (!routes) return "";
  const [first, last] = routes.signals;
  return (
    `for(var p=0,s;p<${routes.pins};p++){s=peek32(${routes.address}+4*p)&${routes.mask};` +
    `if(s>=${first}&&s<=${last}){pinMode(p,"auto");digitalWrite(p,0)}}`
  );
}

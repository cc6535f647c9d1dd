// Pins whose interrupts are of no use. The build checks them too.

// On these pins of the ESP32 and S3, `setWatch` only prints a refusal.
export const FIRST_UNWATCHABLE = 6;
export const LAST_UNWATCHABLE = 12;
export const UNWATCHABLE_PROBLEM = "the firmware cannot count edges on D6 to D12. Use another pin.";

/** Whether this pin of the original ESP32 dips for 80 ns when the analog converter powers up. */
export function hasFalseEdges(gpio: number): boolean {
  return gpio === 36 || gpio === 39;
}
export const FALSE_EDGES_PROBLEM =
  "the interrupts of D36 and D39 also fire when Wi-Fi or an analog input wakes. Use another pin.";

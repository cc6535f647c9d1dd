// The firmware's odds and ends: identity, randomness, the console's place and error flags.
import type { Processor } from "./processor.ts";

const LINUX_DEVICES = ["Serial2", "Serial3", "Serial4", "Serial5", "Serial6", "I2C2", "I2C3"];

/** Adds the calls that belong to no larger part. */
export function installSystem(chip: Processor): void {
  const { profile, console } = chip;
  const random = chip.random.fork("Math.random");
  const identity = chip.random.fork("serial number");
  const serial = [8, 4]
    .map((digits) =>
      identity
        .integer(0, 16 ** digits - 1)
        .toString(16)
        .padStart(digits, "0"),
    )
    .join("-");
  const wifi = profile.family === "esp32";
  chip.handle("identity", () => ({ serial, wifi, blocks: chip.blocks }));
  chip.handle("random", () => random.integer(0, 2 ** 30 - 1));
  chip.handle("bus.layout", () => {
    const present = [
      ...Object.keys(profile.serial),
      ...profile.i2c.map((_, index) => `I2C${index + 1}`),
    ];
    const absent = LINUX_DEVICES.filter((name) => !present.includes(name));
    return {
      serial: Object.keys(profile.serial),
      i2c: profile.i2c.length,
      usb: !!profile.usb,
      absent,
    };
  });

  chip.handle("console.set", (device: string | null, pinned: boolean) => {
    Object.assign(console, { device, pinned });
  });
  chip.handle("console.get", () => console.device);
  chip.handle("stream.lost", (bytes: number) => void (chip.queue.lostBytes += bytes));

  let overflowed = false;
  let reported = false;
  chip.on("start", () => (overflowed = reported = false));
  chip.on("overflow", () => (overflowed = true));
  const report = (): void => {
    if (!overflowed || reported || chip.queue.isFlooded) return;
    reported = true;
    chip.invoke("errorFlag", "FIFO_FULL");
    chip.complain(
      "New interpreter error: FIFO_FULL",
      "Pin edges, serial bytes or BLE events came faster than the program took them, and some were dropped.",
    );
  };
  chip.on("passStart", report);
  chip.on("floodEnd", report);
  chip.handle("errorFlags", () => {
    const flags = overflowed ? ["FIFO_FULL"] : [];
    overflowed = reported = false;
    return flags;
  });
}

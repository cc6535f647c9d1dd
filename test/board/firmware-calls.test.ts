import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../tools/support/package-root.ts";
import { writeFolder } from "../support/build.ts";
import { findFirmwareUses } from "../support/firmware-uses.ts";

const rows = readFileSync(join(packageRoot, "docs/internals/firmware-calls.md"), "utf8")
  .split("\n")
  .filter((line) => line.startsWith("|"))
  .slice(2)
  .map((line) => line.split("|").map((cell) => cell.trim()));
const traced = new Set(rows.flatMap(([, calls]) => calls.replaceAll("`", "").split(", ")));

const untraced = (uses: Map<string, string>): string[] =>
  [...uses].filter(([name]) => !traced.has(name)).map(([name, place]) => `${name} at ${place}`);

describe("the table of firmware calls", () => {
  it("has every firmware function that the libraries and the compiler's runtime use", () => {
    const files = ["modules", "tools/compiler/runtime"].flatMap((folder) =>
      readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" })
        .filter((name) => name.endsWith(".ts"))
        .map((name) => join(packageRoot, folder, name)),
    );
    const uses = findFirmwareUses(files);
    assert.deepEqual(untraced(uses), []);
    for (const name of ["NRF.wake", "I2C.writeTo", "BluetoothRemoteGATTCharacteristic.writeValue"])
      assert.ok(uses.has(name), `${name} was not found`);
  });

  it("lacks a new call, however it is made", () => {
    const folder = writeFolder({
      "new.ts": `digitalWrite(4, 1); shiftOut(4, {}, 1);
        export const alias = E.FFT;
        export const { hwRand } = E;
        export const members = { setTime };
        ESP32["deepSleep"](1);
        require("Storage").eraseAll();
        export const bus: { send(data: number): number } = SPI1;
        export const cast = USB as unknown as { flush(): void };`,
    });
    const missing = untraced(findFirmwareUses([join(folder, "new.ts")]));
    assert.deepEqual(
      missing.map((text) => text.split(" ")[0]),
      "shiftOut E.FFT E.hwRand setTime ESP32.deepSleep Storage.eraseAll SPI.send Serial.flush".split(
        " ",
      ),
    );
  });

  it("gives a state, an outcome and a line of source in each row", () => {
    for (const [, calls, state, outcome, source] of rows)
      assert.ok(state && outcome && /\.[ch]:\d+/.test(source), `${calls} ${state}`);
  });
});

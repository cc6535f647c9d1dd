import assert from "node:assert/strict";
import { buildSource } from "../support/build.ts";

const imports = `import { BLEHandler, UARTCentral } from "espruino-robot-tools/ble";
import { AnalogInput, BOARD, openI2c } from "espruino-robot-tools/board";
import { DCMotor, QuadratureEncoder, Servo } from "espruino-robot-tools/motion";
import * as midi from "espruino-robot-tools/midi";
import { fromPoweredUpRemote, SmartHub } from "espruino-robot-tools/lego";
import { fromBroadcast, RCReceiver } from "espruino-robot-tools/rc";
`;
const twoLinks = "const a = new UARTCentral(); const b = new RCReceiver();";

describe("the build's check of hardware", () => {
  for (const [code, board, message] of [
    ["new Servo(25);", "ESP32", /Servo: D25 has no PWM on ESP32\. Use D4/],
    ["new Servo(D34);", "ESP32", /D34 has no PWM/],
    ["new QuadratureEncoder(7, 13);", "ESP32S3_IDF4", /cannot count edges on D6 to D12/],
    [
      "const PIN = 6, PINS = { pwm: 23, way: PIN }; new DCMotor({ pwm: PINS.pwm, direction: PINS.way });",
      "ESP32",
      /flash memory/,
    ],
    ["openI2c({ scl: 22, sda: 21 });", "ESP32C3_IDF4", /D22 does not exist/],
    ["new AnalogInput(4);", "ESP32S3_IDF4", /Use an ADC on I2C/],
    ["new Servo(BOARD === 'ESP32' ? 4 : 19);", "ESP32C3_IDF4", /D19 carries the console/],
    ['new RCReceiver({ name: "too-long!" });', "ESP32", /has 9 bytes, but only 1 to 8/],
    ['new RCReceiver({ name: "ééééé" });', "ESP32", /has 10 bytes/],
    [twoLinks, "ESP32", /RCReceiver: this hub is already a central.*shared timeline/],
    [
      "new midi.MidiController(midi.midiPeripheral());",
      "ESP32",
      /midiCentral.*midiSerial.*midiOverUart/,
    ],
    [
      "new SmartHub(); new midi.MidiController(midi.midiOverUart());",
      "ESP32",
      /MidiController: this hub is already a central/,
    ],
    [
      "new SmartHub(); new RCReceiver({ transport: fromPoweredUpRemote });",
      "ESP32",
      /RCReceiver: this hub is already a central/,
    ],
  ]) {
    it(`refuses ${code} on ${board}, with the line`, async () => {
      await assert.rejects(buildSource(imports + code, board), (error) => {
        assert.match(error.message, /program\.ts:7:\d+/);
        assert.match(error.message, message);
        return true;
      });
    });
  }

  for (const [code, board, message] of [
    ["new DCMotor({ forward: 4, reverse: 13 });", "ESP32", /DCMotor: D13 is pulled up .*4\.7 k/],
    ["new DCMotor({ pwm: 10, direction: 21 });", "ESP32C3_IDF4", /D21 is driven high/],
    ["new QuadratureEncoder(36, 39);", "ESP32", /interrupts of D36/],
    ["new Servo(4, { soft: true }); new RCReceiver();", "ESP32", /Servo: soft: true can crash/],
  ]) {
    it(`builds ${code} on ${board}, with a warning`, async () => {
      const { warnings } = await buildSource(imports + code, board);
      assert.equal(warnings.length, 1, warnings.join("\n"));
      assert.match(warnings[0], /program\.ts:7:\d+/);
      assert.match(warnings[0], message);
    });
  }

  for (const [code, board] of [
    ["if (BOARD === 'ESP32') new Servo(23); else new QuadratureEncoder(6, 7);", "ESP32C3_IDF4"],
    [
      "new UARTCentral(); new RCReceiver({ transport: fromBroadcast }); new midi.MidiController(midi.midiSerial({ tx: 4, rx: 18 }));",
      "ESP32",
    ],
    ["const first = new UARTCentral(); first.close(); new UARTCentral();", "ESP32"],
    ["const pins = { arm: -1 }; pins.arm = 4; new Servo(pins.arm);", "ESP32"],
    [twoLinks, "JOLTJS"],
  ]) {
    it(`accepts ${code} on ${board}`, async () => {
      assert.deepEqual((await buildSource(imports + code, board)).warnings, []);
    });
  }
});

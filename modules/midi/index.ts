export { midiCentral, type MidiCentralOptions } from "./central.ts";
export { MidiController } from "./controller.ts";
export { CHORD_STYLES, chordNotes, noteParser, type ChordStyle, type Note } from "./notes.ts";
export { midiOverUart, type MidiOverUartOptions } from "./over-uart.ts";
export { midiPeripheral, type MidiPeripheralOptions } from "./peripheral.ts";
export type { MidiControllerOptions } from "./options.ts";
export { midiSerial } from "./serial.ts";

import { BOARD, LogFile, now, openI2c } from "espruino-robot-tools/board";
import { ADS1115, SEN0539, VoiceCommand, type SensorError } from "espruino-robot-tools/sensors";

// Phrases that the sensor knows as it comes. Teach it your own, and use CUSTOM_1 and CUSTOM_2.
const START = VoiceCommand.PLAY_MUSIC;
const STOP = VoiceCommand.STOP_PLAYING;
const FILE = "log.csv";
const PERIOD_MS = 1000;
const INPUTS = [0, 1, 2, 3] as const;

const bus = openI2c({ scl: BOARD === "ESP32" ? 22 : 5, sda: BOARD === "ESP32" ? 21 : 4 });
const voice = new SEN0539(bus);
const adc = new ADS1115(bus);
const bootedAt = now();

let log: LogFile | undefined;
let timer = 0;
let sweeping = false;
let fault: string | undefined;

function stop(reason: string): void {
  if (!log) return;
  clearInterval(timer);
  log = undefined;
  console.log("stopped: " + reason);
}

function write(line: string): void {
  try {
    if (log) log.writeline(line);
  } catch (error) {
    stop((error as Error).message);
  }
}

/** A failed reading is an empty cell, because 0 would look like a voltage. */
async function readCell(input: 0 | 1 | 2 | 3): Promise<string> {
  try {
    const millivolts = await adc.read(input);
    fault = undefined;
    return millivolts.toFixed(2);
  } catch (error) {
    const message = (error as SensorError).message;
    if (message !== fault) console.log(message);
    fault = message;
    return "";
  }
}

async function sweep(): Promise<void> {
  if (sweeping) return;
  sweeping = true;
  const time = Math.round(now() - bootedAt);
  const cells = await Promise.all(INPUTS.map(readCell));
  sweeping = false;
  write(time + "," + cells.join(","));
}

function start(): void {
  if (log) return;
  console.log("logging to " + FILE);
  // Opened afresh, as the file may have been erased since the last time.
  log = new LogFile(FILE);
  timer = setInterval(sweep, PERIOD_MS);
  if (!log.size()) write("Time [ms],CH0 [mV],CH1 [mV],CH2 [mV],CH3 [mV]");
  sweep();
}

voice.on("command", (id) => {
  if (id === START) start();
  if (id === STOP) stop("as asked");
});
console.log('say "Hello robot", then "Play music" or "Stop playing"');

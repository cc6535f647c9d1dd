// Holds one port, and speaks on it through the `espruino` package. It is a process of its own
// because that package works through globals, and because a serial driver can hang or crash.
// It is JavaScript so that it starts at once, with no loader. link.ts has its messages.
import { createRequire } from "node:module";
import { connect } from "node:net";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { lowerLines, pulseReset } from "./control-lines.js";

const PACKET_START = 0x10;
const RESPONSE_PACKET = 0;
/** The package passes each received byte as an argument of one call. */
const MAX_RECEIVE_BYTES = 4096;

/**
 * The USB of a C3 or S3 ignores the baud rate, and drops what does not fit in a buffer of 128 bytes.
 * So a serial port gets one USB packet at a time, about as fast as 115200 baud.
 */
const WRITE_BYTES = 64;
const WRITE_GAP_MS = 5;
/** How long a driver may take over the control lines as the port closes. */
const CLOSE_MS = 300;

const address = JSON.parse(process.argv[2]);
// Loaded before "ready", so that a slow computer is not taken for a port that does not open.
const { SerialPort } = "path" in address ? await import("serialport") : {};

const tell = (event) => process.send(event);

/** Loads the protocol alone. The package's `init` adds port guessing, Bluetooth and web requests. */
function loadConnection() {
  const Core = {};
  Object.assign(globalThis, { Espruino: { Core } });
  createRequire(import.meta.url)("espruino/core/serial.js");
  return Core.Serial.connection;
}

async function openPort(baudRate) {
  if ("host" in address) {
    const socket = connect({ host: address.host, port: address.port, noDelay: true });
    return new Promise((resolve, reject) =>
      socket.once("connect", () => resolve(socket)).once("error", reject),
    );
  }
  const port = new SerialPort({ path: address.path, baudRate, autoOpen: false });
  await new Promise((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
  // With only one of these on, an ESP32 board is held in reset or has its boot button pressed.
  // Windows opens a port like that, and a pty has no such lines.
  if (process.platform === "win32") port.set({ dtr: true, rts: true }, () => {});
  return port;
}

const connection = loadConnection();
let serialPort;

async function leave() {
  if (serialPort) await Promise.race([lowerLines(serialPort), sleep(CLOSE_MS)]);
  // A read that is pending in a driver would hold up an ordinary exit, and with it the port.
  process.kill(process.pid, "SIGKILL");
}

function attach(port) {
  const isSerial = "path" in address;
  if (isSerial) serialPort = port;
  connection.chunkSize = isSerial ? WRITE_BYTES : Infinity;
  connection.parsePackets = true;
  connection.writeLowLevel = async (bytes) => {
    await new Promise((resolve) => port.write(bytes, "latin1", resolve));
    if (isSerial) await sleep(WRITE_GAP_MS);
  };
  connection.on("data", (bytes) => tell({ kind: "output", bytes }));
  connection.on("packet", (type, bytes) => {
    if (type === RESPONSE_PACKET) tell({ kind: "reply", bytes });
  });
  connection.openHandler();
  port.on("data", (bytes) => {
    // The package reports a chunk's packets before its text, so each packet starts a new chunk.
    for (let at = 0, end; at < bytes.length; at = end) {
      const packet = bytes.indexOf(PACKET_START, at + 1);
      end = Math.min(at + MAX_RECEIVE_BYTES, packet < 0 ? Infinity : packet);
      connection.rxDataHandler(new Uint8Array(bytes.subarray(at, end)).buffer);
    }
    // After XOFF the package would send nothing for 10 s, and a hub that is reset sends no XON.
    // Each request waits for its reply, which is flow control enough.
    connection.flowControlWait = 0;
  });
  for (const event of ["error", "end", "close"]) port.on(event, () => tell({ kind: "lost" }));
  tell({ kind: "opened" });
}

process.on("message", (command) => {
  if (command.kind === "open") {
    openPort(command.baudRate).then(attach, (error) =>
      tell({ kind: "refused", reason: error.message || String(error.code) }),
    );
  } else if (command.kind === "write") void connection.write(command.bytes);
  else if (command.kind === "reset" && serialPort) void pulseReset(serialPort);
  else if (command.kind === "close") void leave();
  else if (command.kind === "evaluate") {
    // The firmware acknowledges a packet that arrived damaged too, so only the reply counts.
    void connection.espruinoSendPacket("EVAL", command.bytes, { noACK: true });
  }
});
process.on("disconnect", leave);
// Ctrl+C at a terminal reaches this process too.
process.on("SIGINT", leave);
tell({ kind: "ready" });

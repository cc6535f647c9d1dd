// Ports for the tests: loopback TCP, and a pty.
import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { openedByTest } from "../../support/hooks.ts";
import { hasPty, openPty } from "../../support/pty.ts";
import { itTogether } from "../../support/together.ts";

/** Whatever is at the far end of a port. Data is one character a byte. */
export interface Device {
  receive(bytes: string): void;
  send: (bytes: string) => void;
}

/** As `itTogether`, for a test that needs a pty. Where none can be made it is skipped, and says so. */
export function itOnPty(title: string, test: () => Promise<void>): void {
  if (hasPty) itTogether(title, test);
  else it.skip(`${title} (needs python3, to make a pty)`, test);
}

/** Puts `device` on a pty until the test ends, and gives its path. */
export async function onPty(device: Device): Promise<string> {
  const pty = openPty((bytes) => device.receive(bytes));
  openedByTest.push(pty);
  device.send = pty.write;
  return pty.path;
}

/** Puts `device` on a loopback port until the test ends. */
export async function onTcp(device: Device) {
  let socket: Socket | undefined;
  const wire = {
    port: "",
    connections: 0,
    /** Sees, and may change, what goes to the device. */
    tamper: (bytes: string) => bytes,
    cut: () => void socket?.destroy(),
    close: () => void (wire.cut(), server.close()),
  };
  const server = createServer({ noDelay: true }, (accepted) => {
    wire.connections++;
    socket = accepted.setEncoding("latin1").on("error", () => {});
    socket.on("data", (bytes: string) => device.receive(wire.tamper(bytes)));
  });
  device.send = (bytes) => socket?.write(bytes, "latin1");
  await once(server.listen(0, "127.0.0.1"), "listening");
  openedByTest.push(wire);
  wire.port = `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return wire;
}

/** A device that answers anything with `answer`. */
export function babbler(answer: string): Device {
  const device: Device = { send() {}, receive: () => device.send(answer) };
  return device;
}

// The names of ports, and what to do when one does not open.
import { asText } from "../support/as-text.ts";
import type { BoardName } from "../support/boards.ts";
import { UsageError } from "../support/user-error.ts";

/** Where a hub's console is. */
export type PortAddress = { path: string } | { host: string; port: number };

/** A USB serial port, which may or may not lead to a hub. */
export interface Candidate {
  path: string;
  /** Vendor and product, as `10c4:ea60`. */
  usb: string;
  maker?: string;
}

/** What the operating system says about a serial port. */
interface ListedPort {
  path: string;
  vendorId?: string;
  productId?: string;
  manufacturer?: string;
}

const TELNET_PORT = 23;

/** The speed of a board's console, in bits per second. */
export const baudRateOf = (board?: BoardName): number => (board === "PUCKJS" ? 9600 : 115200);

/** Reads the value of `--port`. */
export function parsePort(text: string): PortAddress {
  if (text.trim() && !/^(tcp:|\w+:\/\/)/i.test(text)) return { path: text };
  const [, ipv6, name, digits] =
    /^tcp:\/\/(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d+))?\/?$/i.exec(text) ?? [];
  const host = ipv6 ?? name;
  const port = Number(digits ?? TELNET_PORT);
  if (host && port >= 1 && port <= 65535) return { host, port };
  throw new UsageError(
    `"${asText(text)}" is not a port. Give one like /dev/ttyUSB0, /dev/cu.usbserial-0001, COM3 ` +
      "or tcp://host:port.",
  );
}

/** The USB ports among `ports`. Built-in and Bluetooth ports are never a hub unless named. */
export function candidatesAmong(ports: ListedPort[], platform = process.platform): Candidate[] {
  return ports
    .filter(({ vendorId }) => vendorId)
    .map(({ path, vendorId, productId, manufacturer }) => ({
      // On macOS the tty. twin of a port is for incoming calls, and can wait for a carrier.
      path: platform === "darwin" ? path.replace("/dev/tty.", "/dev/cu.") : path,
      usb: `${vendorId}:${productId}`.toLowerCase(),
      maker: manufacturer,
    }))
    .sort((a, b) => a.path.localeCompare(b.path, "en", { numeric: true }));
}

/** The USB serial ports of this computer. None is opened. */
export async function listCandidates(): Promise<Candidate[]> {
  const { SerialPort } = await import("serialport");
  // Linux lists them through udevadm, which containers and small systems lack.
  return candidatesAmong(await SerialPort.list().catch(() => []));
}

/** One line of a list of ports. */
export const describeCandidate = ({ path, usb, maker }: Candidate): string =>
  asText(`${path}  (${maker ? maker + ", " : ""}USB ${usb})`);

/** Turns the system's `reason` for not opening `port` into advice. */
export function explainRefusal(port: string, reason: string, platform = process.platform): string {
  const cause = reason.replaceAll(port, "");
  // Windows says "Access denied" of a port that another program holds.
  if (/busy|lock port|temporarily unavailable|access denied/i.test(cause)) {
    return `${port} is busy. Close what has it open: the Web IDE, a serial monitor or another robot-tools.`;
  }
  if (/permission denied|not permitted/i.test(cause)) {
    const cure =
      platform === "linux"
        ? "Join the group that owns it, usually with `sudo usermod -aG dialout $USER`, and log in again."
        : "Check who may read and write it.";
    return `You have no permission to open ${port}. ${cure}`;
  }
  if (/no such (file|device)|file not found/i.test(cause)) {
    if (/^\d+$/.test(port))
      return `${port} does not exist. Write COM${port} on Windows, or tcp://127.0.0.1:${port} for a hub of sim --serve.`;
    return `${port} does not exist. Plug the board in, or leave out --port to look for it.`;
  }
  if (/ioctl|is a directory/i.test(cause)) return `${port} is not a serial port.`;
  if (/ECONNREFUSED/.test(cause)) return `${port} refused the connection: nothing listens there.`;
  if (/ENOTFOUND|EAI_AGAIN/.test(cause))
    return `The host of ${port} was not found. Check its name.`;
  if (/ETIMEDOUT|UNREACH/.test(cause))
    return `${port} cannot be reached. Check that the hub is on.`;
  return `${port} did not open: ${asText(reason)}.`;
}

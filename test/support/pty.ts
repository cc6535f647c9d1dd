import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { connect, type Socket } from "node:net";

/**
 * Node cannot make a pty. This prints the path of a socket, and makes a pty for each connection to
 * it: it sends the pty's name, and then joins the two. It ends with its standard input.
 */
const RELAY = `
import os, pty, select, socket, tempfile, time, tty

peer, unsent, held = {}, {}, {}

def join(client):
    master, slave = pty.openpty()
    tty.setraw(slave)
    for end, other in (client, master), (master, client):
        os.set_blocking(end, False)
        peer[end], unsent[end], held[end] = other, b"", slave
    unsent[client] = os.ttyname(slave).encode()

def part(end):
    os.close(held[end])
    for each in end, peer[end]:
        os.close(each)
        del peer[each]

def serve(end, reads):
    try:
        if reads:
            unsent[peer[end]] = os.read(end, 65536)
            if not unsent[peer[end]]: return part(end)
            end = peer[end]
        unsent[end] = unsent[end][os.write(end, unsent[end]):]
    except BlockingIOError: pass
    except OSError: part(end)

with tempfile.TemporaryDirectory() as folder:
    server = socket.socket(socket.AF_UNIX)
    server.bind(folder + "/ptys")
    server.listen(100)
    print(folder + "/ptys", flush=True)
    while True:
        sources = [end for end in peer if not unsent[peer[end]]]
        sinks = [end for end in peer if unsent[end]]
        readable, writable, _ = select.select([0, server] + sources, sinks, [])
        if 0 in readable: break
        for ends, reads in (writable, False), (readable, True):
            for end in ends:
                if end in peer: serve(end, reads)
        if server in readable: join(server.accept()[0].detach())
        # The interpreter writes single bytes, and to pass each on by itself is slow.
        time.sleep(0.001)
`;

/** Whether this computer can make one. That takes python3. */
export const hasPty = spawnSync("python3", ["-c", "import pty; pty.openpty()"]).status === 0;

let relayPath: Promise<string> | undefined;

/** Python takes longer to start than most tests of a port take, so one serves them all. */
async function startRelay(): Promise<string> {
  const relay = spawn("python3", ["-I", "-S", "-c", RELAY], { stdio: ["pipe", "pipe", "inherit"] });
  const [path] = await once(relay.stdout, "data");
  for (const handle of [relay, relay.stdin, relay.stdout]) (handle as Socket).unref();
  return String(path).trim();
}

/** Makes a pty, and holds its far end. Data is one character a byte. */
export function openPty(onData: (bytes: string) => void) {
  const socket = (relayPath ??= startRelay()).then((path) =>
    connect(path)
      .setEncoding("latin1")
      .on("error", () => {}),
  );
  return {
    path: socket.then(async (opened): Promise<string> => {
      const [path] = await once(opened, "data");
      opened.on("data", onData);
      return path;
    }),
    write: (bytes: string) => void socket.then((opened) => opened.write(bytes, "latin1")),
    close: () => void socket.then((opened) => opened.destroy()),
  };
}

import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer, type WebSocket } from "ws";
import { PACKET_BYTES } from "../../modules/rc/packet.ts";
import { UserError } from "../support/user-error.ts";
import { parsePort } from "../upload/ports.ts";
import { serveAnimations } from "./animation/editor.ts";
import { deliver, isBehind } from "./backlog.ts";
import { parseCommand } from "./commands.ts";
import type { LogEntry, Status, Update } from "./page/protocol.ts";
import { buildPage } from "./pages.ts";
import { RealBoards } from "./real/boards.ts";
import { Supervisor, type WorkerSettings } from "./supervisor.ts";

/** What studio runs, and where. */
export interface StudioOptions extends WorkerSettings {
  /** 0 takes any free port. Default: 4870, or any free one if that is taken. */
  port?: number;
  /** Ports to offer besides those on USB, as for `--port` of `upload`. */
  boardPorts?: string[];
  /** Told how each build went. */
  onStatus?(status: Status): void;
}

/** A running studio. */
export interface Studio {
  url: string;
  close(): Promise<void>;
}

const LOOPBACK = "127.0.0.1";
const DEFAULT_PORT = 4870;
/** The largest animation fits in this. */
const MAX_COMMAND_BYTES = 512 * 1024;
/** How much of the log a page gets when it opens. */
const BACKLOG_LINES = 500;
const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
};

/** Another site can reach loopback by a request of its own, or by pointing its name there. */
function isOwnPage({ headers: { host, origin }, socket }: IncomingMessage): boolean {
  const isOwnHost = [LOOPBACK, "localhost"].some(
    (name) => host === new URL(`http://${name}:${socket.localPort}`).host,
  );
  return isOwnHost && (origin === undefined || origin === "http://" + host);
}

async function listen(server: Server, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? DEFAULT_PORT, LOOPBACK), "listening");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    if (port === undefined) return listen(server, 0);
    throw new UserError(`Port ${port} is in use. Choose another with --port, or leave that out.`);
  }
}

/** Serves the studio and the remote page on loopback, and simulates the robot while one is open. */
export async function startStudio(options: StudioOptions): Promise<Studio> {
  const { port, onStatus, boardPorts = [], ...settings } = options;
  boardPorts.forEach(parsePort);
  const pages = new Map([
    ["/", await buildPage("studio")],
    ["/remote", await buildPage("remote")],
  ]);
  const server = createServer((request, response) => {
    const page = pages.get(request.url!.split("?")[0]);
    const isRead = request.method === "GET" || request.method === "HEAD";
    const code = !isOwnPage(request) ? 403 : !page ? 404 : !isRead ? 405 : 200;
    const type = code === 200 ? "text/html" : "text/plain";
    response.writeHead(code, { ...HEADERS, "Content-Type": type + "; charset=utf-8" });
    response.end(code === 200 ? page : response.statusMessage);
  });
  await listen(server, port);

  const sockets = new WebSocketServer({
    server,
    path: "/socket",
    maxPayload: MAX_COMMAND_BYTES,
    verifyClient: ({ req }, answer) => answer(isOwnPage(req), 403),
  });
  const newcomers = new WeakSet<WebSocket>();
  let backlog: { run?: string; timeMs?: number; entries: LogEntry[] } = { entries: [] };
  let driver: WebSocket | undefined;
  const posers = new WeakSet<WebSocket>();
  const answerEditor = serveAnimations(settings.target);

  function publish(update: Update): void {
    const message = JSON.stringify(update);
    if (update.type === "status") onStatus?.(update);
    if (update.type !== "frame") {
      const isFlood = update.type === "boards" && update.entries.length + update.samples.length > 0;
      for (const socket of sockets.clients)
        if (!isFlood || !isBehind(socket)) deliver(socket, message);
      return;
    }
    let earlier = backlog.run === update.run ? backlog.entries : [];
    if (update.timeMs < backlog.timeMs!)
      earlier = earlier.filter(({ timeMs }) => timeMs <= update.timeMs);
    const entries = earlier.concat(update.entries).slice(-BACKLOG_LINES);
    backlog = { run: update.run, timeMs: update.timeMs, entries };
    for (const socket of sockets.clients) {
      if (newcomers.delete(socket)) socket.send(JSON.stringify({ ...update, entries }));
      else if (!isBehind(socket)) socket.send(message);
    }
  }

  const supervisor = new Supervisor(settings, publish);
  const boards = new RealBoards({
    namedPorts: boardPorts,
    programs: () => supervisor.programs(),
    publish,
  });
  sockets.on("connection", (socket) => {
    newcomers.add(socket);
    socket.send(JSON.stringify(supervisor.status));
    socket.send(JSON.stringify(boards.welcome));
    supervisor.setWatched(true);
    socket.on("error", () => socket.terminate());
    socket.on("message", (message) => {
      const command = parseCommand(String(message));
      if (!command) return socket.close(1008, "This is not a command of studio.");
      if (command.type === "animation") {
        // The page asks for the list again each second.
        if (command.action === "list" && isBehind(socket)) return;
        return deliver(socket, JSON.stringify(answerEditor(command)));
      }
      if ("angles" in command) posers.add(socket);
      if (command.type === "board") return void boards.obey(command);
      if (command.type === "controls") driver = socket;
      supervisor.obey(command);
    });
    socket.on("close", () => {
      if (socket === driver)
        supervisor.obey({ type: "controls", packet: Array(PACKET_BYTES).fill(0) });
      if (posers.has(socket)) {
        supervisor.obey({ type: "pose" });
        void boards.obey({ type: "board", action: "pose" });
      }
      supervisor.setWatched(sockets.clients.size > 0);
    });
  });

  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      supervisor.close();
      await boards.close();
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

// Forking a large Node process takes longer than the interpreter's start, and slows it afterwards.
// So one small shell, which ends with this process, starts every interpreter.
import { spawn } from "node:child_process";
import fs from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";

// At the end of its standard input the interpreter would feed itself bytes, so it gets one that
// never ends: a FIFO that it holds open at both ends.
const SCRIPT = `while IFS= read -r folder && IFS= read -r program; do
  (cd "$folder" && mkfifo in out idle && exec "$program" boot.js <>idle) &
  echo $! >"$folder/pid"
done`;

let shell: { pid?: number; requests: Socket } | undefined;

function startShell(): NonNullable<typeof shell> {
  const child = spawn("/bin/sh", ["-c", SCRIPT], { cwd: "/", stdio: ["pipe", "ignore", "ignore"] });
  const requests = child.stdin as Socket;
  for (const each of [child, requests]) each.on("error", () => {}).unref();
  return { pid: child.pid, requests };
}

/** Has `program` run `boot.js` in `folder`, beside two new FIFOs called `in` and `out`. */
export function launch(program: string, folder: string): void {
  if (!shell || hasEnded(shell.pid)) shell = startShell();
  shell.requests.write(`${folder}\n${program}\n`);
}

/** The id of the process that was launched in `folder`, once it has one. */
export function launchedIn(folder: string): number | undefined {
  const path = join(folder, "pid");
  return (fs.existsSync(path) && Number(fs.readFileSync(path, "utf8"))) || undefined;
}

/** Whether process `pid` is over. It need not have been reaped, which waits for Node's event loop. */
export function hasEnded(pid: number | undefined): boolean {
  if (!pid) return true;
  try {
    process.kill(pid, 0);
    return (
      process.platform === "linux" && /\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"))
    );
  } catch {
    return true;
  }
}

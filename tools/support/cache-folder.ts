import { homedir } from "node:os";
import { join } from "node:path";

function systemCacheFolder(): string {
  const { platform, env } = process;
  if (platform === "win32") return env.LOCALAPPDATA || join(homedir(), "AppData", "Local");
  if (platform === "darwin") return join(homedir(), "Library", "Caches");
  return env.XDG_CACHE_HOME || join(homedir(), ".cache");
}

/** The user's cache. `ROBOT_TOOLS_CACHE` moves it. */
export function cacheFolder(): string {
  return process.env.ROBOT_TOOLS_CACHE || join(systemCacheFolder(), "espruino-robot-tools");
}

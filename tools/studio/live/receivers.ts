// What a built program can be seen to use.
import { readFileSync } from "node:fs";
import type { Bundle } from "../../compiler/bundle.ts";
import { withSlashes } from "../../support/paths.ts";
import type { Receiver } from "../page/protocol.ts";

const DEFAULT_NAME = "robot";
const LITERAL_NAME = /new RCReceiver\(\s*\{[^}]*?\bname:\s*["'`]([^"'`]+)["'`]/;

const sourcesOf = (bundle: Bundle): string[] => JSON.parse(bundle.map).sources;

/** Whether any code of this file of `modules` is in the bundle. */
export function uses(bundle: Bundle, file: string): boolean {
  return sourcesOf(bundle).some((source) => withSlashes(source).endsWith("/modules/" + file));
}

/** A listener gives no sign on the air, so its name is read from its source. The page can change it. */
function guessBroadcastName(bundle: Bundle): string {
  const texts = sourcesOf(bundle).map((source) => {
    try {
      return readFileSync(source, "utf8");
    } catch {
      return "";
    }
  });
  return LITERAL_NAME.exec(texts.join("\n"))?.[1] ?? DEFAULT_NAME;
}

/** The hubs that a remote can drive. */
export function findReceivers(bundles: Bundle[]): Receiver[] {
  return bundles
    .filter((bundle) => uses(bundle, "rc/receiver.ts"))
    .map((bundle) => ({
      hub: bundle.name,
      broadcastName: uses(bundle, "rc/from-broadcast.ts") ? guessBroadcastName(bundle) : undefined,
    }));
}

import type { Figures } from "../benchmark.ts";
import { runChannel } from "../sync/channel.ts";
import { measureTimeline } from "../sync/timeline.ts";

/** Even a message that fails with notice counts as lost. */
async function measureChannel(): Promise<Figures> {
  const cut = await runChannel(1000, 30);
  return {
    "channel.lost": cut.lost + cut.failed,
    "channel.duplicated": cut.duplicated,
    "channel.corrupt": cut.corrupt,
    "channel.restarts": cut.restarts,
    "channel.bytesPerSecond": cut.bytesPerSecond,
    "channel.uncutBytesPerSecond": (await runChannel(300, 0)).bytesPerSecond,
  };
}

export async function measure(): Promise<Figures> {
  return { ...(await measureTimeline()), ...(await measureChannel()) };
}

export { MessageChannel, type MessageChannelOptions, type SendResult } from "./channel.ts";
export type { PybricksData, PybricksValue } from "./pybricks-packet.ts";
export { PybricksBroadcaster, type PybricksBroadcasterOptions } from "./pybricks-broadcaster.ts";
export type { PybricksOptions } from "./pybricks-channel.ts";
export { PybricksObserver } from "./pybricks-observer.ts";
export { TimelineFollower, type TimelineFollowerOptions } from "./timeline-follower.ts";
export { TimelineLeader, type TimelineLeaderOptions } from "./timeline-leader.ts";

// The public entry point `espruino-robot-tools/sim`.
export * from "./parts.ts";
export type { ServedRobot, ServeOptions } from "./serve/serve.ts";
export { serve, simulate, storm, type RobotOptions, type StormOptions } from "./simulate.ts";
export type { StormReport } from "./storm/storm.ts";

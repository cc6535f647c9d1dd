// The public entry point `espruino-robot-tools/sim`.
export * from "./parts.ts";
export { simulate, storm, type StormOptions } from "./simulate.ts";
export type { StormReport } from "./storm/storm.ts";

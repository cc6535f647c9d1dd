// The public entry point `espruino-robot-tools/sim`.
export * from "./parts.ts";
export { simulate } from "./simulate.ts";

import { createRequire } from "node:module";
import type TypeScript from "typescript";

export function loadTypeScript(): typeof TypeScript {
  return createRequire(import.meta.url)("typescript");
}

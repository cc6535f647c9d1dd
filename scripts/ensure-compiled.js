// Brings `dist` up to date with the sources of a checkout. Builds compile the library as they need it.
import "./ensure-installed.js";
import { refresh } from "./compile/index.js";

await refresh(["code", "types"]);

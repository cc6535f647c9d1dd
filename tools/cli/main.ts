import { showProgressOn } from "../support/progress.ts";
import { run } from "./run.ts";

showProgressOn(process.stderr);
process.exitCode = await run(process.argv.slice(2));

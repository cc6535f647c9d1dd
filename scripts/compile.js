// Makes the tools in `dist`, which takes a second. `npm install` adds the declarations and the library.
import { refresh } from "./compile/index.js";

await refresh(["code"]);

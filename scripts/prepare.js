// npm runs this when it installs or packs the checkout, and when it links a robot to the checkout.
import { realpathSync } from "node:fs";
import { root } from "./compile/files.js";
import { exists, refresh } from "./compile/index.js";

const project = process.env.npm_config_local_prefix ?? root;
const isForRobot =
  realpathSync(project) !== realpathSync(root) && process.env.npm_command !== "pack";

// The checkout may be a teacher's, or in use by other robots. Its own command keeps it up to date.
if (!isForRobot || !exists("code")) await refresh(["code", "types", "library"]);

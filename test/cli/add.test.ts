import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { writeFolder } from "../support/build.ts";
import { robotTools } from "../support/cli.ts";

const SERVED = {
  "/Gyro.min.js": 'exports.rate=require("Bus").rate+require("Storage").getFree()*0',
  "/Gyro.js": "the minified one comes first",
  "/Bus.js":
    '// require("Mentioned")\nexports.rate = 5; exports.more = () => require("../Escape");',
  "/Portal.min.js": "<html>Log in to use this network</html>",
  "/Huge.min.js": "/".repeat(600_000),
};

describe("robot-tools add", () => {
  const server = createServer(({ url }, response) => {
    if (url === "/Cut.min.js") return void response.destroy();
    response.statusCode = url === "/Busy.min.js" ? 503 : SERVED[url!] ? 200 : 404;
    response.end(SERVED[url!]);
  });
  const add = (folder: string, ...names: string[]) =>
    robotTools(
      "add",
      ...names,
      "--to",
      folder,
      "--from",
      `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    );

  before(() => once(server.listen(0, "127.0.0.1"), "listening"));
  after(() => server.close().closeAllConnections());

  it("saves a module and those that it requires, for the build to find", async () => {
    const folder = writeFolder({ "main.js": 'print("rate " + require("Gyro").rate);' });
    const { code, out } = await add(folder, "Gyro");
    assert.equal(code, 0);
    assert.match(out, /Warning: .*"\.\.\/Escape"/);
    assert.deepEqual(readdirSync(join(folder, "modules")), ["Bus.js", "Gyro.d.ts", "Gyro.min.js"]);
    assert.match(
      (await robotTools("sim", join(folder, "main.js"), "--seconds", "1")).out,
      /rate 5/,
    );
  });

  it("never replaces a module", async () => {
    const folder = writeFolder({ "modules/Gyro.js": 'require("Bus"); // edited' });
    assert.match((await add(folder, "Gyro.js")).out, /there already.*\nAdded .*Bus\.js/);
    assert.match(readFileSync(join(folder, "modules/Gyro.js"), "utf8"), /edited/);
  });

  const failures = {
    Gone: [1, /has no module "Gone"/],
    Busy: [1, /answered 503/],
    Cut: [1, /Could not get/],
    Portal: [1, /not an Espruino module/],
    Huge: [1, /too large/],
    "../Gyro": [2, /not a module's name/],
  } as const;
  for (const [name, [status, message]] of Object.entries(failures)) {
    it(`writes nothing if one of the names is ${name}`, async () => {
      const folder = writeFolder({});
      const { code, err } = await add(folder, "Gyro", name);
      assert.deepEqual([code, existsSync(join(folder, "modules"))], [status, false]);
      assert.match(err, message);
    });
  }
});

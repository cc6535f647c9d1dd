// One server and one page serve every test, and a save changes the robot.
import assert from "node:assert/strict";
import { once } from "node:events";
import { copyFileSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { WebSocket } from "ws";
import { ServedRobot } from "../../tools/sim/serve/serve.ts";
import { servo } from "../../tools/sim/index.ts";
import { Simulation } from "../../tools/sim/simulation.ts";
import { startStudio, type Studio } from "../../tools/studio/server.ts";
import { ANSWER_MS } from "../../tools/studio/supervisor.ts";
import { packageRoot } from "../../tools/support/package-root.ts";
import { eventually, exportedCsv, inChromium, shows } from "../support/browser.ts";
import { writeFolder } from "../support/build.ts";
import { describeEditor } from "./editor.ts";
import { describeWorkbench } from "./workbench.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
const config = (code = ""): string => `${code}
  const device = () => ({ kind: "constructor", snapshot: () => ({ text: "${MARKUP}" }) });
  export default { version: 1, hubs: { hub: { program: "hub.ts", devices: { "<i>lamp</i>": device } } } };`;

/** Code that holds its process up as a loop does, but leaves the processor free. */
const hang = (ms: string): string =>
  `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${ms})`;

describe("studio", function () {
  this.timeout(200_000);
  let folder: string;
  let studio: Studio;
  let board: ServedRobot;
  let status;
  const save = (name: string, text: string): void => writeFileSync(join(folder, name), text);
  const connect = (options = {}): WebSocket => new WebSocket(studio.url + "socket", options);
  const built = (): Promise<void> =>
    eventually(() => assert.deepEqual([status.building, status.error], [false, undefined]));
  const fails = (error: RegExp): Promise<void> =>
    eventually(() => assert.match(status.error, error));

  before(async () => {
    folder = writeFolder({ "robot.config.ts": "export default {", "hub.ts": "", "lib/x.ts": "" });
    const bundle = { name: "blank", board: "ESP32" as const, code: "", map: "", warnings: [] };
    board = await ServedRobot.open(
      new Simulation(
        { folder, hubs: [{ bundle, devices: { arm: servo({ pin: 13 }) } }] },
        { served: true },
      ),
      { speed: 4 },
    );
    const boardPorts = [board.ports.blank];
    studio = await startStudio({
      target: folder,
      port: 0,
      boardPorts,
      // Frames take most of the time of all three processes.
      frameMs: 80,
      onStatus: (next) => (status = next),
    });
  });
  after(async () => {
    await studio.close();
    await board.close();
  });

  describe("its server", () => {
    async function codeOf(path: string, headers = {}, method = "GET"): Promise<number> {
      const [response] = await once(
        request(studio.url, { path, headers, method }).end(),
        "response",
      );
      return response.resume().statusCode;
    }

    it("serves its two pages on loopback, and nothing else", async () => {
      assert.match(studio.url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
      const paths = ["/", "/remote?x", "/hub.ts", "/../package.json", "//"];
      assert.deepEqual(
        await Promise.all(paths.map((path) => codeOf(path))),
        [200, 200, 404, 404, 404],
      );
      assert.equal(await codeOf("/", {}, "POST"), 405);
    });

    it("refuses another Host or Origin, also on its socket", async () => {
      const { port } = new URL(studio.url);
      assert.equal(await codeOf("/", { host: `localhost:${port}` }), 200);
      for (const headers of [
        { host: `other.test:${port}` },
        { host: `other.test:${port}`, origin: `http://other.test:${port}` },
        { origin: "http://127.0.0.1:1" },
        { origin: "null" },
      ]) {
        assert.equal(await codeOf("/", headers), 403);
        assert.match((await once(connect({ headers }), "error"))[0].message, /403/);
      }
    });

    it("drops a socket that sends no command", async () => {
      for (const message of ["{", '{"type":"speed","speed":1e9}', "x".repeat(5000)]) {
        const socket = connect();
        await once(socket, "open");
        socket.send(message);
        assert.notEqual((await once(socket, "close"))[0], 1000);
      }
    });

    it("opens no board's port that it has not listed, and uploads no robot that fails to build", async () => {
      await fails(/expected/);
      const socket = connect();
      let boards;
      socket.on("message", (message) => (boards = JSON.parse(String(message)).boards ?? boards));
      await once(socket, "open");
      for (const port of [join(folder, "unlisted"), board.ports.blank])
        socket.send(JSON.stringify({ type: "board", action: "upload", port, hub: "hub" }));
      await eventually(() => assert.match(boards[0].problem, /does not build/));
      assert.deepEqual(
        boards.map(({ port, state }) => [port, state]),
        [[board.ports.blank, "closed"]],
      );
      socket.close();
    });

    it("says when its port is taken", async () => {
      const port = Number(new URL(studio.url).port);
      await assert.rejects(startStudio({ target: folder, port }), /Port \d+ is in use/);
    });

    it("outlives a config that is broken, that ends the process or that never ends", async () => {
      await fails(/robot\.config\.ts:1: '}' expected/);
      save("lib/x.ts", "throw new Error('in the import')");
      save("robot.config.ts", config('import "./lib/x.ts";'));
      await fails(/x\.ts:1: in the import/);
      save("lib/x.ts", "process.exit(3)");
      await fails(/process ended \(exit code 3\)/);
      const sign = join(writeFolder({}), "hanging");
      save(
        "robot.config.ts",
        config(`require("node:fs").mkdirSync(${JSON.stringify(sign)}); ${hang("Infinity")};`),
      );
      await eventually(() => statSync(sign));
      save("robot.config.ts", config());
      await built();
    });

    it("lets a long build end, and then builds once for the saves that came during it", async () => {
      const [loads, end] = ["loads", "end"].map((name) => join(writeFolder({}), name));
      const noteLoad = `const fs = require("node:fs");
        fs.appendFileSync(${JSON.stringify(loads)}, process.pid + "\\n");`;
      // The process reports that it compiles, and is then held up as a large program would hold it.
      const holdBuild = `const { send } = process;
        process.send = (report, done) => {
          if (report.type !== "compiling") return send.call(process, report, done);
          process.send = send;
          return process.send(report, () => {
            fs.mkdirSync(${JSON.stringify(end + ".due")});
            while (!fs.existsSync(${JSON.stringify(end)})) ${hang("20")};
            done();
          });
        };`;
      save("robot.config.ts", config(noteLoad + holdBuild));
      await eventually(() => statSync(end + ".due"));
      for (const count of [1, 2]) {
        const before = status;
        save("robot.config.ts", config(`${noteLoad} // ${count}`));
        await eventually(() => assert.notEqual(status, before));
      }
      await sleep(ANSWER_MS + 100);
      writeFileSync(end, "");
      await built();
      const [first, ...later] = readFileSync(loads, "utf8").trim().split("\n");
      assert.deepEqual(later, [first]);
    });
  });

  inChromium("studio's page", (open) => {
    let page;
    const flip = (name: string): Promise<void> => page.getByRole("switch", { name }).click();
    const seconds = async (): Promise<number> => {
      const [minutes, rest] = (await page.locator("#time").innerText()).split(":");
      return 60 * minutes + Number(rest);
    };

    async function pass(duration: number): Promise<void> {
      const end = (await seconds()) + duration;
      await eventually(async () => assert.ok((await seconds()) >= end));
    }

    before(async () => {
      save("robot.config.ts", config());
      page = await open({
        viewport: { width: 1000, height: 620 },
        hasTouch: true,
        deviceScaleFactor: 0.5,
      });
      await page.goto(studio.url);
    });

    it("shows a build error, and reloads at the save that mends it", async () => {
      save("hub.ts", 'const count: number = "one";');
      await shows(page, "#error", /hub\.ts:1:7.*not assignable/);
      save(
        "hub.ts",
        `import { plot } from "espruino-robot-tools/helpers";
         console.log("${MARKUP}");
         plot("${MARKUP}", 1);
         plot("=1+1", -2);
         throw new Error("${MARKUP}");`,
      );
      await shows(page, "#log", /Uncaught/);
      assert.equal(await page.locator("#error").isVisible(), false);
    });

    it("keeps markup and formulas text, and has the log again after a reload", async () => {
      for (const part of ["#log", ".faults", "#plots .legend", "#parts"])
        await shows(page, part, /<img src=x onerror=alert\(1\)>/);
      await shows(page, "#parts", /<i>lamp<\/i>/);
      assert.equal(await page.locator("img:not(#wiring figure > img)").count(), 0);
      assert.match(await exportedCsv(page), /^\ufefftime \(s\),<img .*>,'=1\+1\n.*,1,\n.*,,-2\n$/);
      await page.reload();
      await shows(page, "#log", /Uncaught/);
    });

    it("reports a program that is stuck", async () => {
      // On so slow a hub, few rounds of the loop reach the limit.
      save("robot.config.ts", config().replace("devices:", "cpu: 1000, devices:"));
      save("hub.ts", "for (;;) (globalThis as any).busy = true;");
      await shows(page, "#error", /The run has ended[^]*Hub hub /);
    });

    describeEditor(() => ({ page, board, folder }));
    describeWorkbench(() => ({ page, board, folder }));

    describe("with the snake", () => {
      const joints = (): Promise<string> => page.locator("#floor").getAttribute("aria-label");

      async function assertMoves(expected: boolean): Promise<void> {
        await eventually(async () => {
          const before = await joints();
          await pass(0.4);
          assert.equal((await joints()) !== before, expected);
        });
      }

      before(async () => {
        // Under the same names, the programs give the bundles that the snake's own tests build.
        const snake = join(packageRoot, "examples/snake");
        for (const name of readdirSync(snake).filter((each) => each.endsWith(".ts")))
          copyFileSync(join(snake, name), join(folder, name));
        await page.getByRole("tab", { name: "Hubs" }).click();
        await page.locator("#hubs", { hasText: "tail" }).waitFor();
        await page.locator("#speed").selectOption("2");
        await page.locator("#speed").blur();
      });

      it("moves its joints when a stick moves, and stops them when the link is cut", async () => {
        await flip("Drive");
        await shows(page, "#remote-state", /Driving head/);
        await assertMoves(false);
        const stick = page.getByRole("application", { name: "Right stick" });
        await stick.hover({ position: { x: 50, y: 10 } });
        await page.mouse.down();
        await assertMoves(true);
        // The stick is still held.
        await page.getByRole("switch", { name: "Link from studio to head" }).dispatchEvent("click");
        await shows(page, "#log", /no remote: standing still\s*$/);
        await assertMoves(false);
        await page.getByRole("switch", { name: "Link from studio to head" }).dispatchEvent("click");
        await assertMoves(true);
        await shows(page, "#hubs", /error [+-]\d+\.\d ms/);
        await page.mouse.up();
        await assertMoves(false);
      });

      it("gives the keys back to the remote after a choice by pointer", async () => {
        const span = page.locator("#plots").getByLabel("Time shown");
        await span.focus();
        await span.dispatchEvent("pointerdown");
        await span.selectOption("60");
        assert.equal(await page.locator("select:focus").count(), 0);
      });

      it("plots each joint against its target", async () => {
        assert.match(
          await exportedCsv(page),
          /,tail: joint 12 \(deg\),tail: joint 12 target \(deg\)\n/,
        );
      });

      it("cuts a hub's power, sets the loss, and pauses", async () => {
        await flip("Power of head");
        await shows(page, "#log", /no head: servos off/);
        await page.getByLabel("Packet loss").fill("30");
        await shows(page, "#loss-reading", /30 %/);
        await page.getByRole("button", { name: "Pause" }).click();
        await shows(page, "#state", /Paused/);
        await page.getByRole("button", { name: "Restart" }).click();
        await shows(page, "#time", /0:00\.0/);
      });

      it("fits a phone", async () => {
        await page.setViewportSize({ width: 360, height: 740 });
        assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
      });
    });
  });
});

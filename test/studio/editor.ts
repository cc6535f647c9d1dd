// The tests of the tab "Animate". They use the server and the page of studio.test.ts.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import type { ServedRobot } from "../../tools/sim/serve/serve.ts";
import { eventually, shows } from "../support/browser.ts";

const PROGRAM = `import { Animator, Servo } from "espruino-robot-tools/motion";
import moves from "./moves.animation.ts";
const arm = new Servo(13, { maxSpeed: 120 });
void new Animator(moves, { arm }, { intervalMs: 100 }).play("wave");
console.log("animating");`;

/** It takes poses as an Animator does, but is quick to build, and is not built again at each save. */
const STAND_IN = `import { wait } from "espruino-robot-tools/helpers";
import { Servo } from "espruino-robot-tools/motion";
const arm = new Servo(13);
(E as any).on("pose", (angles: any, limits: any) => {
  if (limits) limits.arm = [100, -90, 90];
  if (angles) arm.angle(angles.arm);
});
wait(1);`;

const CONFIG = `import { servo } from "espruino-robot-tools/sim";
export default { version: 1, hubs: { hub: { program: "hub.ts", devices: { arm: servo({ pin: 13 }) } } } };`;

export function describeEditor(
  context: () => { page: Page; board: ServedRobot; folder: string },
): void {
  describe("as an editor of animations", () => {
    let page: Page;
    const pathOf = (name: string): string => join(context().folder, name);
    const text = (): string => readFileSync(pathOf("moves.animation.ts"), "utf8");
    const button = (name: string) => page.getByRole("button", { name, exact: true });
    const armIs = (degrees: number): Promise<void> =>
      shows(page, "#parts b", RegExp(`^${degrees}°`));
    const press = async (...keys: string[]): Promise<void> => {
      for (const key of keys) await page.locator(".timeline").press(key);
    };
    const saves = async (pattern: RegExp): Promise<void> => {
      await press("Control+s");
      await eventually(() => assert.match(text(), pattern));
      await button("Saved").waitFor();
    };
    const middleOf = async (selector: string): Promise<{ x: number; y: number }> => {
      await page.locator(selector).scrollIntoViewIfNeeded();
      const { x, y, width, height } = await page.locator(selector).boundingBox();
      return { x: x + width / 2, y: y + height / 2 };
    };

    before(async () => {
      page = context().page;
      writeFileSync(pathOf("hub.ts"), "");
      writeFileSync(pathOf("robot.config.ts"), CONFIG);
      await shows(page, "#parts", /arm/);
      await page.getByRole("tab", { name: "Animate" }).tap();
    });

    after(() => page.getByRole("tab", { name: "Plots" }).click());

    it("makes a file for the robot's joints, and the robot follows keys, mouse and finger", async () => {
      await eventually(async () =>
        assert.equal(await page.getByLabel("Its joints").inputValue(), "arm"),
      );
      await button("Start animating").click();
      await shows(page, ".usage", /once its program has an Animator/);
      writeFileSync(pathOf("hub.ts"), STAND_IN);
      await page.locator(".usage").waitFor({ state: "hidden" });
      await press("ArrowRight", "ArrowRight", "Shift+ArrowUp", "Shift+ArrowUp");
      await armIs(20);
      await shows(
        page,
        ".editor-status",
        /arm cannot keep up\. At its 100°\/s this move takes 315 ms, not 100/,
      );

      const key = await middleOf(".keyframe >> nth=1");
      const middle = await middleOf(".timeline");
      await page.mouse.move(key.x, key.y);
      await page.mouse.down();
      await page.mouse.move(middle.x + 14, key.y, { steps: 2 });
      await page.mouse.up();
      await shows(page, ".editor-status", /^Move the playhead/);

      const { x, y } = await middleOf(".horn svg");
      const finger = await page.context().newCDPSession(page);
      for (const [type, touchPoints] of [
        ["touchStart", [{ x, y: y - 40 }]],
        ["touchMove", [{ x: x - 20, y: y - 40 }]],
        ["touchMove", [{ x: x - 40, y: y - 40 }]],
        ["touchEnd", []],
      ] as const)
        await finger.send("Input.dispatchTouchEvent", { type, touchPoints: [...touchPoints] });
      await armIs(-45);
      await press("Control+z");
      await armIs(20);
      await press("Control+y");
      await button("Mirror").tap();
      await button("Later →").click();
      await saves(/arm: \[\[250, 0\], \[1250, 45\]\]/);
    });

    it("leaves room for the console and the hubs, also under a warning", async () => {
      await shows(page, "#warnings", /await/);
      const [line, log, hubs] = await Promise.all(
        ["#console-line", ".log", "#side-area"].map((part) => page.locator(part).boundingBox()),
      );
      assert.ok(line.y + line.height <= log.y + log.height && hubs.height > 80);
    });

    it("takes edits by hand, and overwrites none", async () => {
      const byHand = text().replace("[1250, 45]]", "[1250, 2 * 15]] /* <i>up</i> */");
      writeFileSync(pathOf("moves.animation.ts"), byHand);
      await press("PageDown");
      await armIs(30);
      await page.getByRole("switch", { name: "Set trims" }).click();
      await page.getByRole("slider", { name: "Trim of arm" }).fill("-4");
      await armIs(-4);
      await page.getByRole("switch", { name: "Set trims" }).click();
      writeFileSync(pathOf("moves.animation.ts"), byHand + "(");
      await press("Control+s");
      await shows(page, "#animator .trouble", /changed on disk|cannot read/);
      assert.equal(text(), byHand + "(");
      writeFileSync(pathOf("moves.animation.ts"), byHand);
      await eventually(async () => assert.ok(await button("Save").isEnabled()));
      await saves(/arm: -4/);
      assert.equal(text(), byHand.replace("arm: 0", "arm: -4"));
    });

    it("has a real board's servo follow, and gives it back to its program", async () => {
      const arm = context().board.simulation.devices[0].model;
      const realArmIs = (degrees: number): Promise<void> =>
        eventually(() => assert.equal(Math.round(arm.snapshot().angle as number), degrees));
      writeFileSync(pathOf("hub.ts"), PROGRAM);
      await page.getByRole("tab", { name: "Real board" }).click();
      await shows(page, "#log", /animating/);
      await page.locator("#state", { hasText: "Running" }).waitFor();
      await armIs(26);
      await button("Upload").click();
      await shows(page, "#ports", /Connected/);
      await realArmIs(26);
      await page.getByRole("slider", { name: "Angle of arm" }).fill("-60");
      await realArmIs(-64);
      await armIs(-64);
      await press("PageUp", "ArrowRight");
      await page.getByRole("slider", { name: "Angle of arm" }).fill("80");
      await shows(page, ".editor-status", /arm cannot keep up\. At its 120°\/s/);
      await button("Undo").click();
      await button("Undo").click();
      await button("Disconnect").click();
      // The clip goes from -4 to 26 degrees and back.
      for (const isThere of [(at) => at > 20, (at) => at < 2, (at) => at > 20])
        await eventually(() => assert.ok(isThere(arm.snapshot().angle)));
      await page.getByRole("tab", { name: "Hubs" }).click();
    });
  });
}

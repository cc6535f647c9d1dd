import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";

const LIMIT_MS = 100_000;

const FLAGS = [
  // Without a graphics card, Chromium would spend most of its time on imitating one.
  "--disable-gpu",
  // Each window would draw the address bar's menus as pages of their own, which takes a second.
  "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup," +
    // The flag replaces Playwright's, which has these. They go to the network, or hold back input.
    "AimEnabled,HttpsUpgrades,LensOverlay,MediaRouter,NetworkTimeServiceQuerying," +
    "OptimizationHints,PaintHolding,PreconnectToSearch",
];

const executablePath =
  process.env.CHROMIUM_BIN ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);

/** Opens a page. An error in it, or a request for anything but the page, fails the test. */
export type OpenPage = (options?: BrowserContextOptions) => Promise<Page>;

/** Declares a suite that needs Chromium. Without one it is skipped, and says so. */
export function inChromium(title: string, declare: (open: OpenPage) => void): void {
  if (!executablePath) {
    const reason = "needs a browser: chromium on PATH, or CHROMIUM_BIN";
    return void describe.skip(`${title} (${reason})`, () => declare(() => Promise.reject()));
  }
  describe(`${title}, in Chromium`, function () {
    this.timeout(2 * LIMIT_MS);
    const problems: string[] = [];
    let browser: Browser;
    before(async () => {
      const { chromium } = await import("playwright-core");
      browser = await chromium.launch({ executablePath, args: FLAGS });
    });
    afterEach(() => assert.deepEqual(problems.splice(0), []));
    after(() => browser?.close());
    declare(async (options) => {
      const page = await browser.newPage(options);
      page.setDefaultTimeout(LIMIT_MS);
      page.on("pageerror", (error) => problems.push(String(error.stack)));
      page.on("console", (line) => line.type() === "error" && problems.push(line.text()));
      page.on(
        "request",
        (request) => request.isNavigationRequest() || problems.push(request.url()),
      );
      return page;
    });
  });
}

/** Tries `check` until it no longer throws, and gives its result. */
export async function eventually<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  for (const start = Date.now(); ; await setTimeout(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() - start > LIMIT_MS / 2) throw error;
    }
  }
}

/** Waits until the text of an element matches. */
export function shows(page: Page, selector: string, pattern: RegExp): Promise<void> {
  // The page does the looking, as each question to it costs both sides several ms.
  const look = async (element: HTMLElement, wanted: RegExp): Promise<string> => {
    for (let tries = 0; tries < 25 && element.isConnected; tries++) {
      if (wanted.test(element.innerText)) break;
      await new Promise((resolve) => window.setTimeout(resolve, 40));
    }
    return element.innerText;
  };
  return eventually(async () =>
    assert.match(await page.locator(selector).evaluate(look, pattern), pattern),
  );
}

/** The file that the page's export gives. */
export async function exportedCsv(page: Page): Promise<string> {
  const download = page.waitForEvent("download");
  await page.locator("#plots").getByRole("button", { name: "Export CSV" }).click();
  return Buffer.concat(await (await (await download).createReadStream()).toArray()).toString();
}

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { context } from "esbuild";
import { chromium } from "playwright-core";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** Starts the browser that CHROMIUM names, or the one on the PATH. */
export function launch() {
  const candidates = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  assert(executablePath, "these tests need Chromium: put it on the PATH, or its path in CHROMIUM");
  return chromium.launch({ executablePath, args: FLAGS });
}

/** Serves a folder on a free port of localhost. */
export async function serve(folder) {
  const server = await context({});
  const { port } = await server.serve({ servedir: folder, host: "127.0.0.1", port: 0 });
  return { address: `http://127.0.0.1:${port}/`, close: () => server.dispose() };
}

/** Waits until the playground has nothing left to solve. */
export function settle(page) {
  return page.waitForSelector('#stage[aria-busy="false"]', { state: "attached" });
}

export function shape(page, label, pane = ".pane") {
  return page.locator(`${pane} [aria-label^="${label} at "]`).first();
}

/** The middle of a shape on the screen. */
export async function centre(figure) {
  return figure.evaluate((element) => {
    const { x, y, width, height } = (element.querySelector(".body") ?? element).getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  });
}

/** Presses a shape and moves by so many pixels, without letting go. */
export async function pull(page, figure, across, down, steps = 8) {
  const { x, y } = await centre(figure);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + across, y + down, { steps });
  await settle(page);
}

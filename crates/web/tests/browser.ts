import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { context } from "esbuild";
import puppeteer from "puppeteer-core";

const BROWSERS = {
  Chromium: {
    commands: ["chromium", "chromium-browser", "google-chrome"],
    browser: "chrome",
    args: [
      ...["--disable-gpu", "--disable-quic", "--disable-component-update", "--force-prefers-reduced-motion"],
      // Chromium's sandbox does not start as root.
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
  },
  Firefox: {
    commands: ["firefox", "firefox-esr"],
    browser: "firefox",
    extraPrefsFirefox: {
      "ui.prefersReducedMotion": 1,
      "dom.events.testing.asyncClipboard": true,
      "dom.w3c_touch_events.enabled": 1,
    },
  },
};

/** Starts the browser that CHROMIUM or FIREFOX names, or the one on the PATH. */
export function launch(name = "Chromium") {
  const [{ commands, ...options }, variable] = [BROWSERS[name], name.toUpperCase()];
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = folders.flatMap((folder) => commands.map((command) => join(folder, command)));
  const executablePath = process.env[variable] ?? candidates.find(existsSync);
  assert(executablePath, `these tests need ${name}: put it on the PATH, or its path in ${variable}`);
  return puppeteer.launch({ executablePath, ...options });
}

/** Serves a folder on a free port of localhost. */
export async function serve(folder) {
  const server = await context({});
  const { port } = await server.serve({ servedir: folder, host: "127.0.0.1", port: 0 });
  return { address: `http://127.0.0.1:${port}/`, close: () => server.dispose() };
}

/** What a user does on the page and sees there. */

import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";
import { deflateSync } from "node:zlib";
import { launch, serve } from "../browser.js";

export const PANES = [".locally-error", ".weighted-sum", ".least-squares"];
export const DESKTOP = { width: 1360, height: 800 };
export const PHONE = { width: 360, height: 740 };

export const linkTo = (script) => `#script=${deflateSync(script).toString("base64url")}`;

export function near(found, wanted, slack = 0.4) {
  assert(
    wanted.every((value, index) => Math.abs(value - found[index]) <= slack),
    `${found} is not ${wanted}`,
  );
}

class Visitor {
  constructor(page) {
    this.page = page;
  }

  /** Waits until the page has nothing left to solve or to save. */
  async settle() {
    await this.page.waitForFunction('document.querySelector("#stage")?.ariaBusy === "false"', { polling: 10 });
  }

  /** Does what opens another script, and waits for that. */
  async navigate(action) {
    await this.page.evaluate('void (document.querySelector("#stage").ariaBusy = "true")');
    await action();
    await this.settle();
  }

  follow(hash) {
    return this.navigate(() => this.page.evaluate(`void (location.hash = ${JSON.stringify(hash)})`));
  }

  back() {
    return this.navigate(() => this.page.evaluate("history.back()"));
  }

  async reload() {
    await this.page.reload();
    await this.settle();
  }

  /** Clicks the button or link with this text or label. */
  async click(name, within = "body") {
    const target = await this.page.evaluateHandle(
      (name, within) =>
        [...document.querySelectorAll(`${within} :is(a, button)`)].find(
          (each) => each.checkVisibility() && [each.textContent.trim(), each.ariaLabel].includes(name),
        ),
      name,
      within,
    );
    assert(target.asElement(), `the page has no "${name}"`);
    await target.click();
    await this.settle();
  }

  openTab(name) {
    return this.navigate(() => this.click(name, "nav"));
  }

  /** Presses keys, such as `Shift+Home`, without waiting for what they do. */
  async press(...chords) {
    const { keyboard } = this.page;
    for (const keys of chords.map((chord) => chord.split("+"))) {
      for (const key of keys) await keyboard.down(key);
      for (const key of keys.reverse()) await keyboard.up(key);
    }
  }

  /** Types at the end of the script, without waiting for its answer. */
  async type(text) {
    await this.page.focus(".cm-content");
    await this.press("Control+End");
    await this.page.keyboard.type(text);
  }

  /** Pastes at the end of the script. */
  async append(text) {
    await this.type("");
    await this.page.$eval(
      ".cm-content",
      (editor, text) => {
        const event = new ClipboardEvent("paste", { clipboardData: new DataTransfer(), bubbles: true });
        event.clipboardData.setData("text/plain", text);
        editor.dispatchEvent(event);
      },
      text,
    );
    await this.settle();
  }

  async copyLink() {
    await this.click("Copy link");
    await this.page.waitForSelector("#share-label.told");
    return new URL(await this.page.evaluate("navigator.clipboard.readText()")).hash;
  }

  /** Reads something of each element, in one call to the browser. */
  all(selector, read) {
    return this.page.evaluate(`Array.from(document.querySelectorAll(${JSON.stringify(selector)}), ${read})`);
  }

  texts(selector) {
    return this.all(selector, (each) => each.textContent);
  }

  async text(selector) {
    return (await this.texts(selector)).join("\n");
  }

  notes() {
    return this.text("#notes");
  }

  script() {
    return this.text(".cm-line");
  }

  /** What a screen reader is told of every shape. */
  picture(pane = ".pane") {
    return this.all(`${pane} .shape`, (each) => each.ariaLabel);
  }

  /** The selector of a shape, such as `point mid`. */
  shape(name, pane = ".pane") {
    return `${pane} [aria-label^="${name} at "]`;
  }

  /** A shape's coordinates, as a screen reader is told them. */
  async place(name, pane) {
    const [label] = await this.all(this.shape(name, pane), (shape) => shape.ariaLabel);
    assert(label, `the picture has no ${name}`);
    const parts = label.split(" at ")[1].split(", ");
    return parts.map((part) => Number(part.split(" ").at(-1)));
  }

  /** Of the points of the midpoint example. */
  xs(pane) {
    return Promise.all(["left", "mid", "right"].map(async (name) => (await this.place(`point ${name}`, pane))[0]));
  }

  bounds(selector) {
    return this.page.$eval(selector, (each) =>
      (each.querySelector(":scope > .body") ?? each).getBoundingClientRect().toJSON(),
    );
  }

  /** The middle of a shape on the screen. */
  async centre(name, pane) {
    const { x, y, width, height } = await this.bounds(this.shape(name, pane));
    return { x: x + width / 2, y: y + height / 2 };
  }

  /** Pixels to a unit of the midpoint example. */
  async unit() {
    const [left, , right] = await this.xs();
    return ((await this.centre("point right")).x - (await this.centre("point left")).x) / (right - left);
  }

  /** Presses the mouse, and moves it through offsets in pixels, each in a few steps. It does not let go. */
  async pull({ x, y }, ...path) {
    const { width, height } = this.page.viewport();
    const within = (value, size) => Math.max(0, Math.min(size - 1, value));
    await this.page.mouse.move(x, y);
    await this.page.mouse.down();
    for (const [across, down] of path) {
      await this.page.mouse.move(within(x + across, width), within(y + down, height), { steps: 4 });
      await this.settle();
    }
  }

  async drop() {
    await this.page.mouse.up();
    await this.settle();
  }

  async drag(name, ...path) {
    await this.pull(await this.centre(name), ...path);
    await this.drop();
  }

  /** Moves a shape with the keys, and keeps hold of it. */
  async nudge(name, ...keys) {
    await this.page.$eval(this.shape(name), (shape) => shape.focus());
    await this.press(...keys);
    await this.settle();
  }
}

const cases = [];

/** A test, whose body is given a way to open the page. It may be for `only` one browser. */
export function scenario(title, body, only = undefined) {
  cases.push({ title, body, only });
}

export function runIn(name) {
  describe(name, () => {
    const [state, windows, complaints] = [{}, [], []];
    before(async () => {
      Object.assign(state, { server: await serve("dist"), browser: await launch(name) });
      if (name !== "Chromium") return;
      const permissions = ["clipboard-read", "clipboard-sanitized-write"];
      await state.browser.defaultBrowserContext().overridePermissions(state.server.address, permissions);
    });
    after(() => Promise.all([state.browser?.close(), state.server.close()]));
    afterEach(async () => {
      for (const page of windows.splice(0)) {
        await page.evaluate("localStorage.clear()");
        await page.close();
      }
      assert.deepEqual(complaints.splice(0), []);
    });

    async function open(hash = "", { viewport = DESKTOP, address = state.server.address, first } = {}) {
      const page = await state.browser.newPage();
      windows.push(page);
      page.on("pageerror", (error) => complaints.push(error));
      page.on("console", (message) => complaints.push(message.text()));
      page.on("request", (request) => {
        if (!/^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url())) complaints.push(request.url());
      });
      await page.setViewport(viewport);
      if (first) await page.evaluateOnNewDocument(first);
      await page.goto(address + hash);
      const visitor = new Visitor(page);
      await visitor.settle();
      return visitor;
    }

    for (const { title, body } of cases.filter(({ only = name }) => only === name)) {
      test(title, (context) => body(open, context));
    }
  });
}

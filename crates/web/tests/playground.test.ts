import assert from "node:assert/strict";
import { resolve } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { deflateSync } from "node:zlib";
import { centre, launch, pull, serve, settle, shape } from "./browser.js";

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };
const COMPARATORS = [".locally-error", ".weighted-sum", ".least-squares"];

let browser: Awaited<ReturnType<typeof launch>>;
let server: Awaited<ReturnType<typeof serve>>;
const complaints = [];

before(async () => {
  [browser, server] = [await launch(), await serve("dist")];
});
after(() => Promise.all([browser.close(), server.close()]));
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});

async function open(hash = "", options = {}, address = server.address) {
  const page = await browser.newPage({ viewport: { width: 1360, height: 800 }, reducedMotion: "reduce", ...options });
  page.on("pageerror", (error) => complaints.push(error));
  page.on("console", (message) => complaints.push(message.text()));
  page.on(
    "request",
    (request) => /^(blob:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || complaints.push(request.url()),
  );
  await page.goto(address + hash);
  await settle(page);
  return page;
}

const linkTo = (script) => `#script=${deflateSync(script).toString("base64url")}`;
const lines = (page, mark) => page.locator(`.line-${mark}`).allTextContents();
const notes = (page) => page.locator("#notes").textContent();

/** A shape's coordinates, as a screen reader is told them. */
async function place(page, label, pane = ".pane") {
  const text = await shape(page, label, pane).getAttribute("aria-label");
  return text.split(" at ")[1].split(", ").map(Number);
}

const xs = (page, pane) =>
  Promise.all(["left", "mid", "right"].map(async (name) => (await place(page, name, pane))[0]));

/** Pixels to a unit of the midpoint example. */
async function unit(page) {
  const [left, , right] = await xs(page, ".pane");
  return ((await centre(shape(page, "right"))).x - (await centre(shape(page, "left"))).x) / (right - left);
}

function near(found, wanted, slack = 0.4) {
  assert(
    found.every((value, index) => Math.abs(value - wanted[index]) <= slack),
    `${found} is not ${wanted}`,
  );
}

async function append(page, text) {
  await page.getByRole("textbox", { name: "Script" }).click();
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText(text);
  await settle(page);
}

test("one drag moves all three comparators, each in its way", async () => {
  const page = await open();
  assert.deepEqual(await xs(page, ".locally-error"), [30, 60, 90]);
  assert.deepEqual(await xs(page, ".least-squares"), [40, 60, 80]);
  const scale = await unit(page);
  await pull(page, shape(page, "mid", ".weighted-sum"), -15 * scale, 0);
  await page.mouse.up();
  await settle(page);
  near(await xs(page, ".locally-error"), [30, 45, 60]);
  near(await xs(page, ".least-squares"), [25, 45, 65]);
  near(await place(page, "mid", ".weighted-sum"), [45, 0]);
  near([(await centre(shape(page, "mid"))).x - (await centre(shape(page, "left"))).x], [15 * scale], 2);

  await page.getByRole("button", { name: "Start over" }).click();
  await settle(page);
  assert.deepEqual(await xs(page, ".locally-error"), [30, 60, 90]);
});

test("a drag that is held back says by what", async () => {
  const page = await open();
  await pull(page, shape(page, "mid"), 43 * (await unit(page)), 0);
  for (const pane of COMPARATORS) assert.deepEqual(await xs(page, pane), [90, 95, 100]);
  assert.match(await notes(page), /your drag.*is off by.*held back by/);
  assert.deepEqual(await lines(page, "obstacle"), ["2*mid == left + right", "left + 10 <= right", "right <= 100"]);
});

test("a line is dragged whole", async () => {
  const page = await open();
  const [{ x, y }, scale] = [await centre(shape(page, "mid")), await unit(page)];
  await page.mouse.move(x - 15 * scale, y);
  await page.mouse.down();
  await page.mouse.move(x - 35 * scale, y);
  await settle(page);
  near(await xs(page, ".locally-error"), [10, 40, 70]);
});

test("the keyboard drags", async () => {
  const page = await open();
  await shape(page, "left").focus();
  for (const key of ["Tab", "ArrowLeft", "ArrowLeft", "Shift+ArrowLeft", "Escape"]) await page.keyboard.press(key);
  await settle(page);
  assert.deepEqual(await xs(page, ".least-squares"), [28, 48, 68]);
});

test("keys that come faster than answers all count", async () => {
  const page = await open();
  await shape(page, "mid").evaluate((point) => {
    const keys = {
      press(...names) {
        for (const key of names) point.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
      },
    };
    // These come when the first key is answered and the second is not.
    const observer = new MutationObserver(() => {
      observer.disconnect();
      keys.press("ArrowLeft", "Escape", "ArrowLeft", "ArrowLeft");
    });
    keys.press("ArrowLeft", "ArrowLeft");
    observer.observe(point, { attributeFilter: ["aria-label"] });
  });
  await settle(page);
  assert.deepEqual(await xs(page, ".least-squares"), [35, 55, 75]);
});

test("a key turns back at once from an obstacle that it was pressed against", async () => {
  const page = await open();
  await shape(page, "right").focus();
  for (const key of ["Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight", "ArrowRight", "ArrowLeft"]) {
    await page.keyboard.press(key);
    await settle(page);
  }
  assert.equal((await place(page, "right"))[0], 99);
});

test("a finger drags", async () => {
  const page = await open("", PHONE);
  const [{ x, y }, scale] = [await centre(shape(page, "mid")), await unit(page)];
  const session = await page.context().newCDPSession(page);
  const touch = (type, touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", [{ x, y: y + 12 }]);
  for (const step of [5, 10, 15, 20]) await touch("touchMove", [{ x: x - step * scale, y: y - 2 * step }]);
  await touch("touchEnd", []);
  await settle(page);
  near(await xs(page, ".least-squares"), [20, 40, 60]);
  assert.equal(await page.evaluate("scrollY"), 0);
});

test("editing solves again, and a violated preference says what holds it back", async () => {
  const page = await open();
  await append(page, "right == 130 @ medium");
  assert.deepEqual(await xs(page, ".least-squares"), [40, 70, 100]);
  assert.match(await notes(page), /right == 130 @ medium.*is off by 30.*held back by.*right <= 100/);
  assert.deepEqual(await lines(page, "violated"), ["right == 130 @ medium"]);
});

test("a conflict marks its members, and a mistake its line", async () => {
  const page = await open();
  await append(page, "left >= 95");
  assert.deepEqual(await lines(page, "fault"), ["left >= 95"]);
  assert.deepEqual(await lines(page, "member"), ["left + 10 <= right", "right <= 100"]);
  assert.match(await notes(page), /Conflict.*off by 5/);

  await append(page, " * * 2");
  assert.deepEqual([await lines(page, "fault"), await lines(page, "member")], [["left >= 95 * * 2"], []]);
  assert.equal(await page.locator(".token-fault").textContent(), "*");

  await page.keyboard.press("Shift+Home");
  await page.keyboard.insertText("#: point p: nowhere 0");
  await settle(page);
  assert.match(await notes(page), /Mistake.*no variable nowhere/);

  await page.keyboard.press("Shift+Home");
  await page.keyboard.press("Delete");
  await settle(page);
  assert.deepEqual(await lines(page, "fault"), []);
  assert.match(await notes(page), /Every constraint holds/);
});

test("a link holds the script and the comparator, and Back returns to an edited script", async () => {
  const page = await open("", { permissions: ["clipboard-read", "clipboard-write"] });
  await append(page, "left == 12 # größer ≤ 😀");
  await page.getByRole("button", { name: "least-squares" }).click();
  await page.getByRole("button", { name: "Copy link" }).click();
  await page.getByText("Copied").waitFor();
  const other = await open(new URL(await page.evaluate("navigator.clipboard.readText()")).hash);
  assert.equal(await other.locator(".pane").count(), 1);
  assert.equal((await xs(other, ".least-squares"))[0], 12);
  assert.match(await other.locator("#editor").textContent(), /größer ≤ 😀/);

  await page.getByRole("link", { name: "Tree" }).click();
  await shape(page, "a").waitFor();
  await page.goBack();
  assert.equal((await xs(page, ".least-squares"))[0], 12);
});

test("a script that says nothing of drawing gets sliders, also when the page is opened from a file", async () => {
  const page = await open(
    linkTo("a + b == 100\na == 25 @ weak\nb == 25 @ weak"),
    {},
    pathToFileURL(resolve("dist/index.html")).href,
  );
  assert.equal((await place(page, "b", ".locally-error"))[0], 75);
  assert.equal((await place(page, "b", ".least-squares"))[0], 50);
});

test("text from a script or a link stays text", async () => {
  const markup = "<i id=markup>x</i>";
  const page = await open(`${linkTo(`x == 1\n#: point ${markup}: x 0`)}&example=${markup}&show=${markup}`);
  assert.equal(await page.locator(".point .label").first().textContent(), markup);
  await append(page, `\n#: line ${markup}, 0 0\n#: point ${markup}`);
  assert((await notes(page)).includes(markup));
  assert.equal(await page.locator("#markup").count(), 0);
});

test("a damaged or oversized link is refused", async () => {
  assert.match(await notes(await open(linkTo("x == 1 # and a comment").slice(0, -6))), /link is damaged/);
  assert.match(await notes(await open(linkTo("\n".repeat(50_000_000)))), /too long/);
});

test("a heavy script leaves the page usable, and is stopped", async () => {
  const chain = Array.from({ length: 30_000 }, (_, link) => `x${link + 1} == x${link} + 1\n`).join("");
  const heavy = `${chain}edit x0\n${"suggest x0 1\nsolve\nsuggest x0 2\nsolve\n".repeat(80_000)}`;
  const page = await open();
  await page.clock.install();
  const start = async () => {
    await page.goto(server.address + linkTo(heavy));
    await page.getByText("Your script").waitFor();
  };
  await start();
  await page.getByRole("link", { name: "Midpoint" }).click();
  assert.deepEqual(await xs(page, ".least-squares"), [40, 60, 80]);
  await start();
  await page.clock.fastForward(11_000);
  assert.match(await notes(page), /stopped after 10 seconds/);
});

test("every example is drawn under all three comparators, within the width of a phone", async () => {
  const page = await open("", PHONE);
  const examples = await page.locator("nav a").evaluateAll((links) => links.map(({ hash }) => hash));
  assert.equal(examples.length, 7);
  for (const example of examples) {
    await page.goto(`${server.address}${example}&show=all`);
    await page.waitForSelector(`nav a[aria-current][href="${example}"]`, { state: "attached" });
    await settle(page);
    for (const pane of COMPARATORS) assert((await page.locator(`${pane} .movable`).count()) > 2, example);
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360, example);
  }
});

test("thousands of rings follow a drag, and the time per frame is shown", async () => {
  const page = await open("#example=thousands");
  assert.equal(await page.locator(".movable").count(), 2000);
  await pull(page, shape(page, "r20_49"), 60, 0);
  const [x] = await place(page, "r20_49");
  assert(x > 520);
  near(await place(page, "r20_47"), [x - 28, 200], 0.02);
  assert.deepEqual(await place(page, "r0_0"), [0, 0]);
  assert.match(await page.locator(".clock").textContent(), /ms a frame/);
});

test("the form's buttons fill their row in whole pixels", async () => {
  const page = await open("#example=form");
  await shape(page, "point").focus();
  for (const width of [421, 422, 423]) {
    await page.keyboard.press("ArrowRight");
    await settle(page);
    const buttons = await Promise.all(["Help", "Cancel", "Send"].map((name) => place(page, name)));
    assert(buttons.flat().every(Number.isInteger), String(buttons));
    assert.deepEqual(
      buttons.map(([left, , size]) => left + size + 8),
      [buttons[1][0], buttons[2][0], width - 8],
    );
  }
});

test("a box pushes another as far as the pillar", async () => {
  const script =
    "var x = 0\nvar y = 20\nstay x\nstay y\nbox a: x, 0, 10, 10\nbox b: y, 0, 10, 10\nbox c: 50, 0, 10, 10";
  const page = await open(linkTo(script));
  await pull(page, shape(page, "a"), 800, 0);
  for (const pane of COMPARATORS) {
    assert.deepEqual(
      [await place(page, "a", pane), await place(page, "b", pane)],
      [
        [30, 0, 10, 10],
        [40, 0, 10, 10],
      ],
    );
  }
  assert.deepEqual(await lines(page, "obstacle"), script.split("\n").slice(4));
});

import assert from "node:assert/strict";
import { linkTo, near, PANES, PHONE, scenario } from "./visitor.js";

scenario("a short drag shows the paper's figure, and a line is dragged whole", async (open) => {
  const user = await open();
  for (const pane of PANES) assert.deepEqual(await user.xs(pane), [30, 50, 70]);
  const scale = await user.unit();
  await user.pull(await user.centre("point mid", ".weighted-sum"), [10 * scale, 0]);
  await user.drop();
  near(await user.xs(".locally-error"), [30, 60, 90]);
  near(await user.xs(".least-squares"), [40, 60, 80]);
  near([(await user.centre("point mid")).x - (await user.centre("point left")).x], [30 * scale], 2);

  await user.click("Start over");
  assert.deepEqual(await user.xs(), [30, 50, 70]);
  const { x, y } = await user.centre("point mid");
  await user.pull({ x: x - 10 * scale, y }, [-20 * scale, 0]);
  near(await user.xs(), [10, 30, 50]);
});

scenario("a drag that is held back says by what, also after it has ended", async (open) => {
  const user = await open();
  await user.pull(await user.centre("point mid"), [53 * (await user.unit()), 0]);
  for (const pane of PANES) assert.deepEqual(await user.xs(pane), [90, 95, 100]);
  assert.match(await user.notes(), /your drag.*is off by.*held back by/);
  await user.drop();
  assert.deepEqual(await user.texts(".line-obstacle"), ["2*mid == left + right", "left + 10 <= right", "right <= 100"]);
  assert.match(await user.notes(), /before you let go.*your drag/);
});

scenario("a picture is one stop of the Tab key, and keys go from shape to shape and drag", async (open) => {
  const user = await open();
  const visit = async (...keys) => {
    const seen = [];
    for (const key of keys) {
      await user.press(key);
      seen.push(await user.page.evaluate('document.activeElement.getAttribute("aria-label")'));
    }
    return seen;
  };
  const [left, mid, right] = ["left at x 30", "mid at x 50", "right at x 70"].map((name) => `point ${name}, y 0`);
  const line = "line from left to right at x 30, y 0, to x 70, y 0";
  await user.page.focus("#reset");
  assert.deepEqual(await visit("Tab", "Tab", "Tab"), [left, left, left]);
  const seen = await visit(" ", "PageDown", "End", " ", "PageUp", "Shift+ ", "Home", " ");
  assert.deepEqual(seen, [mid, right, line, left, line, right, left, mid]);
  assert.deepEqual(await visit("Shift+Tab", "Tab"), [left, mid]);
  await user.press("ArrowLeft", "ArrowLeft", "Shift+ArrowLeft", "Escape");
  await user.settle();
  assert.deepEqual(await user.xs(".least-squares"), [18, 38, 58]);

  await user.nudge("point right", ...Array(6).fill("Shift+ArrowRight"), "ArrowRight");
  await user.nudge("point right", "ArrowLeft");
  assert.equal((await user.place("point right"))[0], 99, "a key turns back at once from an obstacle");

  await user.openTab("Tree");
  assert.equal((await user.texts('#stage [tabindex="0"]')).length, 3);
});

scenario("keys that come faster than answers all count", async (open) => {
  const user = await open();
  await user.page.$eval(user.shape("point mid"), (point) => {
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
  await user.settle();
  assert.deepEqual(await user.xs(".least-squares"), [25, 45, 65]);
});

scenario("a finger drags, and does not scroll the page", async (open) => {
  const user = await open("", { viewport: { ...PHONE, hasTouch: true } });
  const [{ x, y }, scale] = [await user.centre("point mid"), await user.unit()];
  await user.page.evaluate('addEventListener("touchmove", () => (window.wasTouched = true))');
  const finger = await user.page.touchscreen.touchStart(x, y + 12);
  for (const step of [5, 10, 15, 20]) await finger.move(x - step * scale, y - 2 * step);
  await finger.end();
  await user.settle();
  near(await user.xs(".least-squares"), [10, 30, 50], 0.5);
  assert.deepEqual(await user.page.evaluate("[scrollY, wasTouched]"), [0, true]);
});

scenario("a box pushes another as far as the pillar, and a group's frame does not cover it", async (open) => {
  const script =
    "var x = 0\nvar y = 20\nstay x\nstay y\nbox a: x, 0, 10, 10\nbox b: y, 0, 10, 10\nbox c: 50, 0, 10, 10";
  const user = await open(linkTo(script));
  await user.pull(await user.centre("box a"), [800, 0]);
  for (const pane of PANES) {
    assert.deepEqual(await user.place("box a", pane), [30, 0, 10, 10]);
    assert.deepEqual(await user.place("box b", pane), [40, 0, 10, 10]);
  }
  assert.deepEqual(await user.texts(".line-obstacle"), script.split("\n").slice(4));
  await user.drop();

  await user.append("\nbox frame: left, top, width, height\ngroup frame pad 2: a, b");
  await user.pull(await user.centre("box b"), [5, 0]);
  assert.deepEqual(await user.texts(".held .label"), ["b"]);
});

scenario("an edge that is a sum of widths follows the drag", async (open) => {
  const widths = ["a", "b", "c"].map((name, place) => `var ${name} = 100\nstay ${name} @ ${200 + 100 * place}\n`);
  const boxes = "box A: 0, 0, a, 50\nbox B: a, 0, b, 50\nbox C: a + b, 0, c, 50\n#: view 0 0, 300 50";
  const user = await open(linkTo(`${widths.join("")}a + b + c == 300\n${boxes}`));
  const before = await user.bounds(user.shape("box C"));
  await user.pull(await user.centre("box C"), [40, 0]);
  for (const pane of PANES) near([(await user.bounds(user.shape("box C", pane))).x], [before.x + 40], 1.5);
});

scenario("a script without a view gets room to drag in, and nothing leaves the picture", async (open) => {
  const user = await open(`${linkTo("stay p.x\nstay p.y")}&show=weighted-sum`);
  const isInSight = async (name) => {
    const [{ x, y }, { left, right, top, bottom }] = [await user.centre(name), await user.bounds(".picture")];
    return left + 8 < x && x < right - 8 && top + 8 < y && y < bottom - 8;
  };
  await user.drag("point p", [2000, 2000]);
  const [x, y] = await user.place("point p");
  assert(x >= 100 && y >= 100 && (await isInSight("point p")), `${x} ${y}`);
  await user.drag("point p", [0, 2000]);
  assert((await user.place("point p"))[1] > y + 10, "the view has grown");

  await user.follow(linkTo("x >= 0\nx <= 500\nstay x"));
  await user.drag("point x", [2000, 0]);
  assert.equal((await user.place("point x"))[0], 500);

  await user.follow(linkTo("stay x\n#: point p: x 5\n#: view 0 0, 100 10"));
  await user.nudge("point p", ...Array(14).fill("Shift+ArrowRight"), "Escape");
  assert(await isInSight("point p"));

  await user.openTab("Graph");
  await user.drag("point S", [2000, 0]);
  assert((await user.place("point S"))[0] <= 290 && (await isInSight("point S")));
});

import assert from "node:assert/strict";
import { PHONE, scenario } from "./visitor.js";

/** The texts of the elements that are hidden, cut off at a side of what holds them, or under another of them. */
function obscured(user, selector, holder) {
  return user.page.$$eval(
    selector,
    (all, holder) =>
      all
        .filter((each) => {
          const [own, outer] = [each, each.closest(holder)].map((element) => element.getBoundingClientRect());
          const others = all.filter((other) => other !== each).map((other) => other.getBoundingClientRect());
          const isCovered = others.some(
            ({ left, right, top, bottom }) =>
              Math.min(right - own.left, own.right - left, bottom - own.top, own.bottom - top) > 1,
          );
          return own.width === 0 || own.left < outer.left - 1 || own.right > outer.right + 1 || isCovered;
        })
        .map((each) => each.textContent),
    holder,
  );
}

scenario("no button covers another at any width, and times and names are shown", async (open) => {
  const user = await open("#example=dialog");
  for (const width of [320, 340, 360, 400, 520, 859, 860, 880, 900]) {
    await user.page.setViewport({ width, height: 740 });
    assert.deepEqual(await obscured(user, ".toolbar button", ".pictures"), [], `at ${width}`);
    assert.deepEqual(await obscured(user, ".actions > *", "header"), [], `at ${width}`);
  }
  for (const viewport of [{ width: 1100, height: 800 }, PHONE]) {
    await user.page.setViewport(viewport);
    await user.follow(`#example=tree&${viewport.width}`);
    await user.drag("point a", [5, 0]);
    assert.match(await user.text(".clock"), /^(.*ms a frame\n?){3}$/);
    assert.deepEqual(await obscured(user, ".clock, figcaption b, .badge .label", ".pane"), []);
  }
});

scenario("on a phone held sideways, the whole picture is in sight", async (open) => {
  const user = await open();
  for (const [width, height] of [
    [740, 360],
    [915, 412],
  ]) {
    await user.page.setViewport({ width, height });
    for (const example of ["midpoint", "tree", "dialog"]) {
      await user.follow(`#example=${example}`);
      const { top, bottom, right } = await user.bounds("#stage");
      assert(top >= 0 && bottom <= height && right <= width && bottom - top > 0.6 * height, `${example} in ${width}`);
    }
  }
});

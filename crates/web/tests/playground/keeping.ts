import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { linkTo, near, scenario } from "./visitor.js";

/** An edited example, as the first releases put it in the address. */
const RELEASED =
  "#example=midpoint&show=least-squares&script=eJxNj90OgjAMhe_7FCfxTiHpFMEszHchYeISfgwbM7692YbIVdvv9PTHNzN6_XBQuDD5ZsZgWihcUzGb7hm0iul8jIpK7ack0VoIRq326K7AlNy1gmAmsq75RHPKUjPp1riwk-zSddrGHCWTnXqvaRk3nQ4S3ug38gJ5lUHwDaII9DWZ0cXJMh3HfzqYVsaROxY3y_W3yHsz6mjN1rN-jJGXGRjlRgQnFmJJX-PxW8Q";

scenario("an edited example becomes a script with a tab, which outlasts a look at another", async (open) => {
  const user = await open();
  await user.append("left == 12");
  assert.deepEqual([await user.text("h1"), await user.text("nav [aria-current]")], ["Your script", "Your script"]);
  assert.doesNotMatch(await user.text("#blurb"), /mid/);
  await user.openTab("Tree");
  await user.back();
  assert.match(await user.script(), /left == 12$/);
  await user.back();
  assert.equal(await user.text("nav [aria-current]"), "Midpoint");
  await user.type("#");
  await user.settle();
  assert.deepEqual(await user.texts("#scripts a"), ["Your script", "Your script 2"]);

  await user.openTab("Your script");
  assert.equal((await user.xs())[0], 12);
  await user.type("");
  await user.press("Control+z");
  await user.settle();
  assert.equal((await user.xs())[0], 30);
});

scenario("a new script is empty, and keeps its last key in a reload and in another window", async (open) => {
  const user = await open();
  await user.click("New script");
  assert.deepEqual([await user.script(), await user.picture()], ["", []]);
  await user.page.keyboard.type("a == 1");
  await user.settle();
  await user.type("7");
  await user.reload();
  assert.deepEqual([await user.script(), await user.text("h1")], ["a == 17", "Your script"]);

  const other = await open();
  await other.openTab("Your script");
  await other.append("5");
  await user.page.bringToFront();
  await user.page.waitForFunction('document.querySelector(".cm-line").textContent === "a == 175"');
  user.page.once("dialog", (dialog) => dialog.accept());
  await user.navigate(() => user.click("Delete"));
  await user.reload();
  assert.deepEqual([await user.texts("#scripts a"), await user.text("nav [aria-current]")], [[], "Midpoint"]);
});

scenario("a browser that keeps nothing says so, and the address still has the script", async (open) => {
  const user = await open("", { first: 'Storage.prototype.setItem = () => { throw new Error("full") }' });
  await user.append("left == 12");
  assert.match(await user.text("#blurb"), /will not keep it/);
  await user.copyLink();
  await user.reload();
  assert.equal((await user.xs())[0], 12);
});

scenario("drags outlast a reload and a change of comparator, and a link shows them", async (open) => {
  const user = await open("#example=tree");
  await user.drag("point a", [60, 0], [-40, 20]);
  await user.nudge("point h", "Shift+ArrowLeft");
  const [all, last] = [await user.picture(), await user.picture(".least-squares")];
  await user.reload();
  assert.deepEqual(await user.picture(), all);
  await user.click("least-squares");
  assert.deepEqual(await user.picture(), last);
  await user.click("All three");
  assert.deepEqual(await user.picture(), all);

  // Replaying only the ends of these drags would stop the box at the pillar.
  await user.openTab("Boxes");
  await user.append("# größer ≤ 😀");
  await user.drag("box e", [420, 0], [420, -130], [350, -130]);
  const boxes = await user.picture();
  await user.click("weighted-sum");
  assert.deepEqual(await user.picture(), boxes);
  const other = await open(await user.copyLink());
  assert.deepEqual([await other.picture(".weighted-sum"), await other.text("h1")], [boxes, "A script from a link"]);
  await other.type("");
  assert.match(await other.script(), /größer ≤ 😀/);
  await other.click("Start over");
  await other.reload();
  assert.deepEqual(await other.place("box e"), [140, 250, 110, 55]);
});

scenario("a script's own edit stays where it is dropped, also after a reload", async (open) => {
  const user = await open(linkTo("edit x\nsuggest x 40\nsolve\nstay y\nx <= 100\ny <= 100"));
  await user.drag("point x", [100, 0]);
  const [x] = await user.place("point x");
  await user.reload();
  await user.nudge("point y", "ArrowRight", "Escape");
  assert(x > 45);
  near(await user.place("point x"), [x], 0);
});

scenario("links of the first releases open, and damaged or oversized ones are refused", async (open) => {
  const user = await open(RELEASED);
  assert.deepEqual(
    [await user.xs(".least-squares"), await user.texts("figcaption b")],
    [[40, 60, 80], ["least-squares"]],
  );
  const posed = (poses) => `#example=tree&poses=${deflateSync(poses).toString("base64url")}`;
  for (const [link, message] of [
    [linkTo("x == 1 # and a comment").slice(0, -6), /link is damaged/],
    [linkTo("\n".repeat(50_000_000)), /too long/],
    [posed("[{"), /link is damaged/],
    [posed('[{"comparator":"weighted-sum","values":7}]'), /drags.*are damaged/],
  ]) {
    await user.follow(link);
    assert.match(await user.notes(), message);
  }
});

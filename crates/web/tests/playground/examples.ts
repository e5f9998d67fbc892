import assert from "node:assert/strict";
import { near, PANES, PHONE, scenario } from "./visitor.js";

const CORNER = "point of width and height";

scenario("every example is drawn under all three comparators, without a hint, on a phone", async (open) => {
  const user = await open("", { viewport: PHONE });
  const examples = await user.page.$$eval("#examples a", (links) => links.map(({ hash }) => hash));
  assert.equal(examples.length, 10);
  for (const example of examples) {
    await user.follow(`${example}&show=all`);
    for (const pane of PANES) assert((await user.texts(`${pane} .movable`)).length > 2, example);
    assert.deepEqual(await user.texts("#notes :is(.hint, .fault)"), []);
    assert(await user.page.evaluate("document.documentElement.scrollWidth <= 360"), example);
  }
});

scenario("thousands of rings follow a drag, and stay there", async (open) => {
  const user = await open("#example=thousands");
  assert.equal((await user.texts(".movable")).length, 2000);
  await user.drag("point r20_49", [60, 0]);
  assert.match(await user.text(".clock"), /ms a frame/);
  await user.reload();
  const [x, y] = await user.place("point r20_49");
  assert(x > 520);
  near([y], [200], 1);
  near(await user.place("point r20_47"), [x - 28, 200], 0.02);
  assert.deepEqual(await user.place("point r0_0"), [0, 0]);
});

scenario("the form fills its row in whole pixels, and says first what gives way", async (open) => {
  const user = await open("#example=form");
  for (const width of [421, 422, 423]) {
    await user.nudge(CORNER, "ArrowRight");
    const buttons = await Promise.all(["Help", "Cancel", "Send"].map((name) => user.place(`rectangle ${name}`)));
    assert(buttons.flat().every(Number.isInteger), String(buttons));
    assert.deepEqual(
      buttons.map(([left, , size]) => left + size + 8),
      [buttons[1][0], buttons[2][0], width - 8],
    );
  }
  await user.drag(CORNER, [-500, -300]);
  assert.deepEqual(await user.texts("#notes .subject .cite"), ["12label == 100 @ medium", "your drag"]);
  await user.click("12label == 100 @ medium");
  await user.page.keyboard.type("#");
  assert.match(await user.script(), /^#label == 100/m);
});

scenario("the dialog changes at its breakpoint and with its direction, and is kept so", async (open) => {
  const user = await open("#example=dialog");
  const frames = () => Promise.all(["Name", "name", "OK"].map((name) => user.place(`rectangle ${name}`)));
  assert.deepEqual((await frames()).map(String), ["36,17,48,16", "92,12,296,24", "324,260,64,28"]);
  await user.nudge(CORNER, ...Array(15).fill("ArrowLeft"));
  assert.deepEqual((await frames()).map(String), ["12,12,48,16", "12,36,226,24", "174,260,64,28"]);
  await user.click("right to left");
  await user.reload();
  assert.deepEqual((await frames()).map(String), ["190,12,48,16", "12,36,226,24", "12,260,64,28"]);
  assert.deepEqual(await user.texts('#choices [aria-pressed="true"]'), ["right to left"]);
  await user.nudge(CORNER, ...Array(5).fill("ArrowRight"));
  assert.deepEqual((await frames()).map(String), ["216,17,48,16", "12,12,196,24", "12,260,64,28"]);
});

scenario("rules round text up and a terminal down", async (open) => {
  const user = await open("#example=rounding");
  for (const [window, terminal] of [
    [320, 216],
    [310, 198],
  ]) {
    await user.nudge("point window", "Shift+ArrowLeft");
    assert.deepEqual(await user.place("rectangle text"), [0, 0, 61, 80]);
    assert.deepEqual(await user.place("rectangle terminal"), [62, 0, terminal, 80]);
    assert.deepEqual(await user.place("rectangle rest"), [62 + terminal, 0, window - 62 - terminal, 80]);
  }
});

scenario("labels keep their order when their lines cross", async (open) => {
  const user = await open("#example=labels");
  await user.drag("point of oslo", [0, 200]);
  for (const pane of PANES) {
    assert((await user.place("point of oslo", pane))[1] > (await user.place("point of delhi", pane))[1]);
    const names = ["Oslo", "Lima", "Cairo", "Delhi", "Quito", "Perth"];
    const tops = await Promise.all(names.map(async (name) => (await user.place(`box ${name}`, pane))[1]));
    assert(
      tops.slice(1).every((top, place) => top - tops[place] > 23.98),
      String(tops),
    );
  }
});

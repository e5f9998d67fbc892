import assert from "node:assert/strict";
import { resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { readDirectives } from "../../playground/src/directives.js";
import { misspellings } from "../../playground/src/spelling.js";
import { linkTo, scenario } from "./visitor.js";

scenario("editing solves again, and what gives way, conflicts or is wrong is marked", async (open) => {
  const user = await open();
  const signs = async (severity) => (await user.texts(`.cm-gutter-lint .cm-lint-marker-${severity}`)).length;
  await user.append("right == 130 @ medium");
  assert.deepEqual(await user.xs(".least-squares"), [30, 65, 100]);
  assert.match(await user.notes(), /right == 130 @ medium.*is off by 30.*held back by.*right <= 100/);
  assert.deepEqual(await user.texts(".line-violated"), ["right == 130 @ medium"]);
  assert.deepEqual([await signs("info"), await signs("hint")], [1, 1]);

  await user.append("\nleft >= 95");
  assert.deepEqual(await user.texts(".line-fault"), ["left >= 95"]);
  assert.deepEqual(await user.texts(".line-member"), ["left + 10 <= right", "right <= 100"]);
  assert.match(await user.notes(), /Conflict.*off by 5/);
  assert.equal(await signs("error"), 3);

  await user.append(" * * 2");
  assert.deepEqual([await user.texts(".token-fault"), await user.texts(".line-member")], [["*"], []]);

  await user.press("Shift+Home", "Delete");
  await user.append("#: point p: mid nowhere");
  assert.match(await user.notes(), /Mistake.*column 17.*for Y.*no variable nowhere/);
  assert.equal(await user.text(".token-fault"), "nowhere");

  await user.press("Shift+Home", "Delete");
  await user.settle();
  assert.deepEqual([await user.texts(".line-fault"), await signs("error")], [[], 0]);
});

scenario("names are completed and found, and a misspelt one gets a hint", async (open) => {
  const user = await open(linkTo("var width = 5\nwidth <= 10\n"));
  const offered = () => user.page.waitForSelector(".cm-tooltip-autocomplete li");
  await user.type("wid");
  await offered();
  await user.press("Tab");
  await user.type(" >= wi");
  await offered();
  await user.press("Enter");
  await user.type("widht == 7");
  await user.settle();
  assert.match(await user.script(), /\nwidth >= wi\nwidht == 7$/);
  assert.match(await user.notes(), /widht is used only here. Did you mean width\?/);
  assert.deepEqual([await user.texts("#notes .good"), await user.texts(".token-hint")], [[], ["widht"]]);

  await user.press("Control+Shift+M");
  await user.click("Write width");
  assert.match(await user.script(), /\nwidth == 7$/);
  assert.doesNotMatch(await user.notes(), /Did you mean/);

  await user.page.focus(".cm-content");
  await user.press("Control+f");
  await user.page.keyboard.type("width");
  await user.page.waitForFunction('document.querySelectorAll(".cm-searchMatch").length === 4');
});

scenario("all of a long conflict can be seen", async (open) => {
  const chain = Array.from({ length: 30 }, (_, link) => `x${link + 1} >= x${link} + 1\n`).join("");
  const user = await open(linkTo(`${chain}x30 <= x0`));
  await user.click("and 25 more");
  assert.equal((await user.texts("#notes .member")).length, 30);
  await user.click("30x30 >= x29 + 1");
  assert.equal(await user.page.evaluate("document.activeElement.ariaLabel"), "Script");
});

scenario("a script that says nothing of drawing gets sliders, also in a page from a file", async (open) => {
  const address = pathToFileURL(resolve("dist/index.html")).href;
  const user = await open(linkTo("a + b == 100\na == 25 @ weak\nb == 25 @ weak"), { address });
  assert.equal((await user.place("point b", ".locally-error"))[0], 75);
  assert.equal((await user.place("point b", ".least-squares"))[0], 50);
});

scenario("text from a script, a link or a name stays text", async (open) => {
  const markup = "<i id=markup>x</i>";
  const user = await open(`${linkTo(`x == 1\n#: point ${markup}: x 0`)}&example=${markup}&show=${markup}`);
  assert.equal((await user.texts(".point .label"))[0], markup);
  await user.append(`\n#: line ${markup}, 0 0\n#: point ${markup}`);
  assert((await user.notes()).includes(markup));
  user.page.once("dialog", (dialog) => dialog.accept(markup));
  await user.click("Rename");
  await user.click("Install and use");
  assert.deepEqual([await user.texts("#scripts a"), await user.texts("#markup")], [[markup], []]);
});

scenario("a heavy script leaves the page usable, and is stopped", async (open) => {
  const chain = Array.from({ length: 30_000 }, (_, link) => `x${link + 1} == x${link} + 1\n`).join("");
  const heavy = linkTo(`${chain}edit x0\n${"suggest x0 1\nsolve\nsuggest x0 2\nsolve\n".repeat(80_000)}`);
  const first = `{
    const real = setTimeout;
    window.setTimeout = (call, delay) => real(delay === 10_000 ? (window.passTenSeconds = call) : call, delay);
  }`;
  const user = await open("", { first });
  const start = async () => {
    await user.page.evaluate(`void (location.hash = "${heavy}")`);
    await user.page.waitForFunction('document.querySelector("h1").textContent.includes("link")');
  };
  await start();
  await user.openTab("Midpoint");
  assert.deepEqual(await user.xs(), [30, 50, 70]);
  await start();
  await user.page.evaluate("passTenSeconds()");
  assert.match(await user.notes(), /stopped after 10 seconds/);
});

const places = (names) => new Map(names.map((name, place) => [name, place]));

test("a wrong comment says where, and what was expected there", () => {
  const read = (line) => readDirectives(`#: point p: x y\n${line}`, places(["x", "y", "q.x", "q.y"]), ["wide"]);
  // The caret stands before the culprit.
  const wrong = {
    "#: ^pont a: x y": /one of point, line/,
    "#:^": /one of point.*the end of the line/,
    "#: point a ^x y": /`:` after the name `a`/,
    "#: point 😀: x^": /for Y, not the end of the line/,
    "#: point a: x y ^3": /expected the end of the line, not `3`/,
    "#: rect a: x ^+ 1 y, 2 3": /for TOP, not a sum/,
    "#: rect a: x y, ^w 3": /for WIDTH.*no variable `w`/,
    "#: rect a: x y, 2 ^3px": /for HEIGHT, not `3px`/,
    "#: line p ^q": /expected `,`/,
    "#: line p^": /another point/,
    "#: line p, ^r": /no point `r`/,
    "#: view 0 0, ^x 1": /a number for WIDTH/,
    "#: view 0 0, ^0 1": /above 0 for WIDTH/,
    "#: round ^up": /a number for STEP/,
    "#: breakpoint x 300, ^narrow wide": /a group/,
  };
  for (const [line, message] of Object.entries(wrong)) {
    const fault = { line: 2, column: [...line].indexOf("^") + 1, message };
    assert.throws(() => read(line.replace("^", "")), fault, line);
  }
  const right = ["#:POINT x,y,", "#: rect a: b: 0,0,1e1 +.5", "#: line a: p,q , x 1,-1 y", "#: view 0, 0, 1, 1"];
  assert.deepEqual(
    right.map((line) => read(line).shapes.length),
    [2, 2, 4, 1],
  );
});

test("slips of the fingers get a hint, and names of one family do not", () => {
  const hints = (meant, name) => misspellings(`${meant} >= 0\nstay ${meant}\n${name} <= 1`, places([meant, name]));
  for (const pair of "width widht,left lft,left leftt,right rigth,mid Mid,mid mi,box.left box.lefy,top tpo".split(
    ",",
  )) {
    const [meant, name] = pair.split(" ");
    assert.deepEqual(hints(meant, name)[0]?.fix, [name, meant], pair);
  }
  for (const pair of "row1 row2,row row2,a.x a.y,a.x b.x,topA topB,boxx boxy,ab ac,row_a row_b,left top".split(",")) {
    assert.deepEqual(hints(...pair.split(" ")), [], pair);
  }
  assert.equal(misspellings("var width = 1\nwidht == 2 # widht", places(["width", "widht"])).length, 1);
});

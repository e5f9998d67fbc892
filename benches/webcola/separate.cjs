// @ts-check
// Separates boxes with WebCola. Reads one box a line (left, top, width, height), and prints the seconds of the
// fastest run and the summed squares of the movement.
const { readFileSync } = require("node:fs");
const { Rectangle, removeOverlaps } = require("webcola");

/** Runs are repeated for this long, so that the fastest is one of compiled code. */
const MILLISECONDS = 1000;

/** @type {number[][]} */
const boxes = readFileSync(0, "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split(" ").map(Number));

/** @returns {{ seconds: number, movement: number }} */
function separate() {
  const rectangles = boxes.map(([x, y, width, height]) => new Rectangle(x, x + width, y, y + height));
  const start = performance.now();
  removeOverlaps(rectangles);
  const seconds = (performance.now() - start) / 1000;
  const squares = rectangles.map(({ x, y }, place) => (x - boxes[place][0]) ** 2 + (y - boxes[place][1]) ** 2);
  return { seconds, movement: squares.reduce((sum, square) => sum + square) };
}

const end = performance.now() + MILLISECONDS;
const runs = [separate()];
while (performance.now() < end) runs.push(separate());
console.log(Math.min(...runs.map((run) => run.seconds)), runs[0].movement);

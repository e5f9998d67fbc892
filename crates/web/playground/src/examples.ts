import boxes from "../examples/boxes.txt";
import dialog from "../examples/dialog.txt";
import form from "../examples/form.txt";
import graph from "../examples/graph.txt";
import labels from "../examples/labels.txt";
import midpoint from "../examples/midpoint.txt";
import quadrilateral from "../examples/quadrilateral.txt";
import rounding from "../examples/rounding.txt";
import tree from "../examples/tree.txt";
import type { Comparator } from "./protocol.js";

export interface Example {
  id: string;
  name: string;
  title: string;
  blurb: string;
  /** All three comparators, unless it names one. */
  show?: Comparator;
  script(): string;
}

/** Rings that may each slip a little against their neighbours, so that a pull spreads only as far as it must. */
function chainMail(columns: number, rows: number): string {
  const PITCH = 10;
  const SLACK = 4;
  const lines = [
    `# ${columns} by ${rows} rings, each with a stay.`,
    `# Neighbours may slip by ${SLACK}.`,
    `#: view ${-8 * PITCH} ${-6 * PITCH}, ${(columns + 15) * PITCH} ${(rows + 11) * PITCH}`,
  ];
  const link = (ring: string, other: string, offsets: { x: number; y: number }): void => {
    for (const [axis, offset] of Object.entries(offsets)) {
      const gap = `${ring}.${axis} - ${other}.${axis}`;
      lines.push(`${gap} >= ${offset - SLACK}`, `${gap} <= ${offset + SLACK}`);
    }
  };
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const ring = `r${row}_${column}`;
      lines.push("", `var ${ring}.x = ${PITCH * column}`, `var ${ring}.y = ${PITCH * row}`);
      lines.push(`stay ${ring}.x`, `stay ${ring}.y`);
      if (column > 0) link(ring, `r${row}_${column - 1}`, { x: PITCH, y: 0 });
      if (row > 0) link(ring, `r${row - 1}_${column}`, { x: 0, y: PITCH });
    }
  }
  return `${lines.join("\n")}\n`;
}

export const EXAMPLES: Example[] = [
  {
    id: "midpoint",
    name: "Midpoint",
    title: "One drag, three comparators",
    blurb:
      "Drag mid a little to the right, to 60. Both ends would rather stay, and the comparator decides which gives way: " +
      "locally-error stretches the line, least-squares slides it whole, and to weighted-sum the two are a tie.",
    script: () => midpoint,
  },
  {
    id: "tree",
    name: "Tree",
    title: "A tree that stays tidy",
    blurb:
      "Each parent is centred over its children. Drag the root: the first two comparators move a few nodes far, " +
      "and least-squares moves all of them a little.",
    script: () => tree,
  },
  {
    id: "graph",
    name: "Graph",
    title: "Edges that cannot all be upright",
    blurb:
      "Drag S or T aside. Least-squares leans every edge a little, and the others keep many upright " +
      "and lean a few sharply.",
    script: () => graph,
  },
  {
    id: "quadrilateral",
    name: "Quadrilateral",
    title: "Always a parallelogram",
    blurb: "The midpoints of any quadrilateral make a parallelogram. Drag a corner, a midpoint or a whole side.",
    script: () => quadrilateral,
  },
  {
    id: "form",
    name: "Form",
    title: "A form in whole pixels",
    blurb:
      "Drag the corner. The numbers are widths: where the row does not divide by three, one button takes the odd " +
      "pixel, so the gaps and margins stay exact.",
    show: "weighted-sum",
    script: () => form,
  },
  {
    id: "dialog",
    name: "Dialog",
    title: "A dialog with a breakpoint and a direction",
    blurb:
      "Drag the corner. Under a width of 300, one group of constraints is swapped for another, and each label goes " +
      "above its field. Another swap mirrors it for text that runs from right to left.",
    show: "weighted-sum",
    script: () => dialog,
  },
  {
    id: "rounding",
    name: "Rounding",
    title: "Rules for rounding",
    blurb:
      "Drag the window's edge. The text and the hairline after it are rounded up, the terminal is rounded down to " +
      "whole columns of 18, and the last pane takes the rest.",
    show: "weighted-sum",
    script: () => rounding,
  },
  {
    id: "boxes",
    name: "Boxes",
    title: "Boxes that push each other",
    blurb:
      "A dragged box pushes the others, stops at the pillar and slides round its corner. None ever passes through.",
    show: "least-squares",
    script: () => boxes,
  },
  {
    id: "labels",
    name: "Labels",
    title: "Labels that keep their order",
    blurb:
      "Drag the end of a line. Its label follows and pushes the others, but never passes one. Least-squares centres " +
      "a crowd of labels on their values.",
    script: () => labels,
  },
  {
    id: "thousands",
    name: "Thousands",
    title: "Chain mail of 2,000 rings",
    blurb: "Pull any ring. There are 4,000 variables and 15,640 inequalities, and the corner shows the solver's time.",
    show: "weighted-sum",
    script: () => chainMail(50, 40),
  },
];

// A dialog that changes its layout at a breakpoint. For each size it prints the frames as JSON.
//
//     node dialog.mjs [--rtl] 400x300 280x300

import { Layout, Solver } from "hierarchy-solver";

/**
 * @param {Solver} solver
 * @param {Layout} layout
 */
function dialog(solver, layout) {
  // In a window that is too low, the lower levels give way first.
  const nameLabel = layout.rect("name_label", { width: 48, height: 16, baseline: 12, resistHeight: 751 });
  const name = layout.rect("name", { height: 24, baseline: 17, resistHeight: 753 });
  const addressLabel = layout.rect("address_label", { width: 72, height: 16, baseline: 12, resistHeight: 750 });
  const address = layout.rect("address", { height: 24, baseline: 17, resistHeight: 752 });
  const cancel = layout.rect("cancel", { width: 64, height: 28, resistHeight: 754 });
  const ok = layout.rect("ok", { width: 40, height: 28, resistHeight: 754 });
  const [form, notes, buttons] = [layout.rect("form"), layout.rect("notes"), layout.rect("buttons")];

  const cells = [
    nameLabel.at(0, 0).align("end", "baseline"),
    name.at(0, 1).align("fill", "baseline"),
    addressLabel.at(1, 0).align("end", "baseline"),
    address.at(1, 1).align("fill", "baseline"),
  ];
  const stacked = [nameLabel.align("start"), name, addressLabel.align("start"), address];
  solver.addGroup("wide", layout.grid(form, [0, 0], [0, 1], cells, { spacing: 8 }));
  solver.addGroup("narrow", layout.column(form, stacked, { spacing: 8 }));

  solver.addAll(layout.column(layout.window, [form, notes.share(1), buttons], { spacing: 8, margins: 12 }));
  solver.addAll(layout.row(buttons, [layout.spacer(), cancel, ok], { spacing: 8 }));
  solver.addAll(layout.align("width", [cancel, ok]));
  return [nameLabel, name, addressLabel, address, notes, cancel, ok];
}

const COMPARATORS = /** @type {const} */ (["locally-error", "weighted-sum", "least-squares"]);
const words = process.argv.slice(2);
const sizes = words.filter((word) => !["rtl", ...COMPARATORS].some((option) => word === `--${option}`));
if (sizes.length === 0 || !sizes.every((size) => /^\d+(\.\d*)?x\d+(\.\d*)?$/.test(size))) {
  console.error("usage: dialog.mjs [--rtl] [--locally-error | --weighted-sum | --least-squares] WIDTHxHEIGHT...");
  process.exit(2);
}

const solver = new Solver(COMPARATORS.find((comparator) => words.includes(`--${comparator}`)));
const layout = new Layout(solver, 400, 300, words.includes("--rtl") ? "rtl" : "ltr");
const rects = dialog(solver, layout);
for (const size of sizes) {
  const [width = 0, height = 0] = size.split("x").map(Number);
  layout.resize(width, height);
  solver.switch({ wide: width >= 300, narrow: width < 300 });
  solver.solve();
  const frames = rects.map((rect) => [rect.name, Object.values(rect.frame()).map((n) => Math.round(n * 1e3) / 1e3)]);
  console.log(JSON.stringify(Object.fromEntries(frames)));
}

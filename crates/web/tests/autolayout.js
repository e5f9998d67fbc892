/**
 * Lays out with @lume/autolayout, on whichever @lume/kiwi is installed beside this file, and prints the answers as
 * JSON.
 */

import AutoLayout from "@lume/autolayout";
import { Solver, Strength } from "@lume/kiwi";

/** A stack of labelled fields. */
function form(rows) {
  const places = Array.from({ length: rows }, (_, row) => row);
  return [
    `V:|-${places.map((row) => `[field${row}(24)]`).join("-")}-(>=8)-|`,
    ...places.map((row) => `H:|-[label${row}(80)]-[field${row}(>=50)]-|`),
    ...places.map((row) => `C:label${row}.centerY(field${row}.centerY).height(20)`),
  ].join("\n");
}

/** Each feature of the library's format, in layouts that fit, that do not, and that leave a choice. */
const LAYOUTS = [
  "H:|[a(==b)]-10-[b]|\nV:|[a,b]|",
  "H:|-[a]-[b]-|",
  "H:|[a][b][c]|\nV:|[a,b,c]|",
  "H:|-[a(100)]-[b]-|\nV:|-[a,b]-|",
  "H:|-[a(>=70)]-[b(<=120)]-|",
  "H:|[a(>=70,<=100)][b]|",
  "H:|[a(200@20)][b(300@700)]|",
  "H:|[a(200)][b(300)]|",
  "H:|-(>=20)-[a(120)]-(>=20)-|",
  "H:|-50-[a]-50-|\nV:|-(10%)-[a(50%)]",
  "H:|[a(b/2)][b]|\nV:|[a(b-10)][b]|",
  "H:|[a(b*3+10)]-[b]|",
  "H:|-[a(60)]\nV:|-[a(a.width)]",
  "H:|-[a]-|\nV:|-[a(a.width/3)]",
  "H:|~[a(80)]~[b(40)]~|\nV:|~[a(30)]~|",
  "V:|~(10%)~[a]~|",
  "V:|[column:[top(50)][content][bottom(50)]]|\nH:|[column]|",
  "H:|-[row:[a(b)]-[b]]-|\nV:|-[row(40)]",
  "H:[dot1(dot1.height)]\nHV:[dot2..5(dot1)]\nH:|[dot1]-[dot2]-[dot3]-[dot4]-[dot5]|\nV:|~[dot1..5]~|",
  "H:|[cell1..8(10)]",
  "H:|[left(top,right)]-[top,bottom]-[right]|\nV:|[left,right]|\nV:|[top(bottom)]-[bottom]|",
  "HV:|[background]|",
  "HV:|-[background]-|\nZ:|[background][text1,text2]",
  "Z:|[background]-10-[child1..2]",
  "H:|[top,middle,bottom]|\nV:|[top(100)]-(-10)-[middle(top)]-(middle/-2)-[bottom]|\nZ:|[top][middle][bottom]",
  "H:|[a(100)]->[b(100)]|",
  "HV:|[b]|\nC:a.centerX(b).centerY(b).width(40).height(b.width/4+10)",
  "HV:|[b]|\nC:a.centerX(b.centerX).bottom(b.bottom)",
  "H:|-[a(>=b)]-[b(>=c)]-[c(>=20)]-|",
  form(12),
];

const SIZES = [
  [400, 500],
  [1000, 700],
  [150, 90],
];

const targets = new WeakMap();
const { suggestValue } = Solver.prototype;
Solver.prototype.suggestValue = function (variable, value) {
  targets.set(variable, value);
  suggestValue.call(this, variable, value);
};
const edits = new WeakSet();
const { addEditVariable } = Solver.prototype;
Solver.prototype.addEditVariable = function (variable, strength) {
  addEditVariable.call(this, variable, strength);
  edits.add(this.getConstraints().at(-1));
};

/** The sum of strength × error, and the largest error of a required constraint. */
function judge(solver) {
  let [cost, breach] = [0, 0];
  for (const constraint of solver.getConstraints()) {
    const expression = constraint.expression();
    const excess = expression.value() - (edits.has(constraint) ? targets.get(expression.terms().itemAt(0).first) : 0);
    const error = [Math.max(excess, 0), Math.max(-excess, 0), Math.abs(excess)][constraint.op()];
    if (constraint.strength() === Strength.required) breach = Math.max(breach, error);
    else if (error > 1e-9) cost += constraint.strength() * error;
  }
  return { cost, breach };
}

function answers(layout) {
  const constraints = AutoLayout.VisualFormat.parse(layout, { extended: true });
  const view = new AutoLayout.View({ constraints, width: SIZES[0][0], height: SIZES[0][1] });
  return SIZES.map(([width, height], step) => {
    view.setSize(width, height).setSpacing(8 + step);
    const frames = Object.values(view.subViews).flatMap((it) => [it.left, it.top, it.width, it.height, it.zIndex]);
    return { frames, ...judge(view._solver) };
  });
}

console.log(JSON.stringify(Object.fromEntries(LAYOUTS.map((layout) => [layout, answers(layout)]))));

/** Times the package beside @lume/kiwi on the workloads in standard input, which `bench/workloads` writes. */

import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { type Contestant, Kiwi, type Operation, Ours, play } from "./contestants.js";

interface Workload {
  group: string;
  name: string;
  operations: Operation[];
}

/** For each contestant on each workload, of which the first half is to warm up. */
const MILLISECONDS = 600;
const CUT_OFF_MILLISECONDS = 3000;

/** The largest error of a required constraint in any answer, as a share of its largest term. */
function worstError(make: () => Contestant, operations: Operation[]): number {
  let worst = 0;
  let next = 0;
  let added: (Operation | undefined)[] = [];
  play(make, operations, (contestant) => {
    for (let step = operations[next++]; step && step[0] !== "solve"; step = operations[next++]) {
      if (step[0] === "add") added.push(step);
      else if (step[0] === "remove") added[step[1]] = undefined;
      else if (step[0] === "reset") added = [];
    }
    for (const step of added) {
      if (step?.[0] !== "add" || step[4] !== "required") continue;
      const terms = step[1].map(([variable, coefficient]) => coefficient * contestant.value(variable));
      const excess = terms.reduce((total, term) => total + term, -step[3]);
      const error = step[2] === "==" ? Math.abs(excess) : step[2] === "<=" ? excess : -excess;
      worst = Math.max(worst, error / Math.max(1, ...terms.map(Math.abs)));
    }
  });
  return worst;
}

/** The median milliseconds of the later runs, or what went wrong. */
function measure(make: () => Contestant, operations: Operation[]): number | string {
  try {
    const check = (): number => worstError(make, operations);
    if (!(runInNewContext("check()", { check }, { timeout: CUT_OFF_MILLISECONDS }) < 1e-6)) return "wrong";
  } catch (error) {
    return (error as { code?: string }).code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? "cut off" : "fails";
  }
  const times: number[] = [];
  for (const end = performance.now() + MILLISECONDS; performance.now() < end; ) {
    const start = performance.now();
    play(make, operations);
    times.push(performance.now() - start);
  }
  const later = times.slice(times.length >> 1).sort((a, b) => a - b);
  return later[later.length >> 1] as number;
}

function cell(figure: number | string): string {
  return typeof figure === "string" ? figure : String(Number(figure.toPrecision(figure < 100 ? 2 : 3)));
}

const ratios = new Map<string, number[]>();
console.log("| workload | hierarchy-solver, ms | @lume/kiwi, ms | ratio |\n| --- | --- | --- | --- |");
for (const line of readFileSync(0, "utf8").trim().split("\n")) {
  const { group, name, operations }: Workload = JSON.parse(line);
  const [ours, theirs] = [measure(() => new Ours(), operations), measure(() => new Kiwi(), operations)];
  const ratio = typeof ours === "number" && typeof theirs === "number" ? theirs / ours : "";
  if (ratio !== "") ratios.set(group, [...(ratios.get(group) ?? []), ratio]);
  if (typeof ours === "string") process.exitCode = 1;
  console.log(`| ${name} | ${cell(ours)} | ${cell(theirs)} | ${cell(ratio)} |`);
}
for (const [group, all] of ratios) {
  const mean = Math.exp(all.reduce((total, ratio) => total + Math.log(ratio), 0) / all.length);
  console.log(`| geometric mean of ${all.length} ${group} | | | ${cell(mean)} |`);
}

/** The comments that start with `#:`, which say how a script is drawn. To the solver they are only comments. */

import type { Fault, Shape, Sum, View } from "./protocol.js";

export interface Drawing {
  shapes: Shape[];
  view?: View;
  step?: number;
}

const DIRECTIVE = /^\s*#:\s*(\S*)\s*(.*)$/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const USAGE = new Map([
  ["point", "point NAME: X Y"],
  ["line", "line POINT, POINT, …"],
  ["rect", "rect LABEL: LEFT TOP, WIDTH HEIGHT"],
  ["view", "view LEFT TOP, WIDTH HEIGHT"],
  ["round", "round STEP"],
]);

export function constant(value: number): Sum {
  return { terms: [], constant: value };
}

export function variable(place: number): Sum {
  return { terms: [[place, 1]], constant: 0 };
}

function words(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

class Reader {
  readonly drawing: Drawing = { shapes: [] };
  readonly #places: Map<string, number>;
  readonly #points = new Map<string, Sum[]>();
  #line = 0;
  #keyword = "";

  constructor(places: Map<string, number>) {
    this.#places = places;
  }

  read(line: number, keyword: string, rest: string): void {
    [this.#line, this.#keyword] = [line, keyword];
    const colon = rest.lastIndexOf(":");
    const [label, body] = [rest.slice(0, Math.max(colon, 0)).trim(), rest.slice(colon + 1)];
    const { shapes } = this.drawing;
    switch (keyword) {
      case "point": {
        const sums = this.#sums(body, 2);
        this.#points.set(label, sums);
        shapes.push({ kind: "point", label, sums });
        break;
      }
      case "rect":
        shapes.push({ kind: "rect", label, sums: this.#sums(body, 4) });
        break;
      case "line": {
        const corners = body.split(",").map((corner) => this.#corner(corner.trim()));
        if (corners.length < 2) this.#misused();
        for (const [place, end] of corners.slice(1).entries()) {
          shapes.push({ kind: "line", label, sums: [...(corners[place] as Sum[]), ...end] });
        }
        break;
      }
      case "view":
        this.drawing.view = this.#numbers(body, 4, 2) as View;
        break;
      case "round":
        [this.drawing.step] = this.#numbers(body, 1, 0);
        break;
      default:
        this.#fail(`after \`#:\` comes one of ${[...USAGE.keys()].join(", ")}`);
    }
  }

  #corner(text: string): Sum[] {
    if (words(text).length !== 1) return this.#sums(text, 2);
    const named = this.#points.get(text);
    if (named) return named;
    if (this.#places.has(`${text}.x`.normalize())) return this.#sums(`${text}.x ${text}.y`, 2);
    return this.#fail(`there is no point \`${text.slice(0, 60)}\``);
  }

  #sums(text: string, count: number): Sum[] {
    if (words(text).length !== count) this.#misused();
    return words(text).map((word) => {
      if (NUMBER.test(word) && Number.isFinite(Number(word))) return constant(Number(word));
      const place = this.#places.get(word.normalize());
      return place === undefined ? this.#fail(`there is no variable \`${word.slice(0, 60)}\``) : variable(place);
    });
  }

  /** Numbers of which those from `firstSize` on are sizes. */
  #numbers(text: string, count: number, firstSize: number): number[] {
    const sums = this.#sums(text, count);
    if (sums.some((sum) => sum.terms.length > 0)) this.#fail(`\`${this.#keyword}\` takes numbers, not variables`);
    if (sums.slice(firstSize).some((sum) => sum.constant <= 0)) this.#fail("a size must be above 0");
    return sums.map((sum) => sum.constant);
  }

  #misused(): never {
    return this.#fail(`write \`#: ${USAGE.get(this.#keyword)}\``);
  }

  #fail(message: string): never {
    throw { message, line: this.#line, members: [] } satisfies Fault;
  }
}

/** Reads a script's directives, given the place of each variable. Throws a {@link Fault}. */
export function readDirectives(text: string, places: Map<string, number>): Drawing {
  const reader = new Reader(places);
  for (const [place, line] of text.split("\n").entries()) {
    const [, keyword, rest = ""] = DIRECTIVE.exec(line) ?? [];
    if (keyword !== undefined) reader.read(place + 1, keyword.toLowerCase(), rest);
  }
  return reader.drawing;
}

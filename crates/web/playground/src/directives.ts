/** The comments that start with `#:`, which say how a script is drawn. To the solver they are only comments. */

import { columnAt } from "./language.js";
import type { Fault, Shape, Sum, View } from "./protocol.js";

export interface Drawing {
  shapes: Shape[];
  view?: View;
  step?: number;
  breakpoints: Breakpoint[];
  choices: string[][];
}

/** One group is on while a sum is under a limit, and the other from there on. */
export interface Breakpoint {
  sum: Sum;
  limit: number;
  below: string;
  above: string;
}

const START = /^(\s*#:\s*)(\S*)/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const USAGE = new Map([
  ["point", "point NAME: X Y"],
  ["line", "line POINT, POINT, …"],
  ["rect", "rect LABEL: LEFT TOP, WIDTH HEIGHT"],
  ["view", "view LEFT TOP, WIDTH HEIGHT"],
  ["round", "round STEP"],
  ["breakpoint", "breakpoint VARIABLE LIMIT, BELOW ABOVE"],
  ["choice", "choice GROUP GROUP …"],
]);
export const DIRECTIVES = [...USAGE.keys()];

export function constant(value: number): Sum {
  return { terms: [], constant: value };
}

export function variable(place: number): Sum {
  return { terms: [[place, 1]], constant: 0 };
}

/** A word and its place in the line. The line's end is an empty one. */
interface Word {
  text: string;
  index: number;
}

interface Corner {
  name: string;
  sums: Sum[];
}

function quote({ text }: Word): string {
  return text ? `\`${text.slice(0, 60)}\`` : "the end of the line";
}

class Reader {
  readonly drawing: Drawing = { shapes: [], breakpoints: [], choices: [] };
  readonly #groups: string[];
  readonly #places: Map<string, number>;
  readonly #points = new Map<string, Sum[]>();
  #line = 0;
  #text = "";
  #keyword = "";
  /** The rest of the line, the last word first. */
  #words: Word[] = [];

  constructor(places: Map<string, number>, groups: string[]) {
    this.#groups = groups;
    this.#places = places;
  }

  read(line: number, text: string, keyword: Word): void {
    [this.#line, this.#text, this.#keyword] = [line, text, keyword.text.toLowerCase()];
    const label = this.#split(keyword.index + keyword.text.length);
    const { shapes } = this.drawing;
    switch (this.#keyword) {
      case "point": {
        const sums = this.#coordinates(label, ["X", "Y"]);
        this.#points.set(label, sums);
        shapes.push({ kind: "point", label, sums });
        break;
      }
      case "rect":
        shapes.push({ kind: "rect", label, sums: this.#coordinates(label, ["LEFT", "TOP", "WIDTH", "HEIGHT"]) });
        break;
      case "line":
        this.#lines(label);
        break;
      case "view":
        this.drawing.view = [this.#number("LEFT"), this.#number("TOP"), this.#size("WIDTH"), this.#size("HEIGHT")];
        break;
      case "round":
        this.drawing.step = this.#size("STEP");
        break;
      case "breakpoint": {
        const [sum, limit] = [this.#coordinate("VARIABLE"), this.#number("LIMIT")];
        this.drawing.breakpoints.push({ sum, limit, below: this.#group(), above: this.#group() });
        break;
      }
      case "choice": {
        const groups = [this.#group(), this.#group()];
        while (this.#peek().text) groups.push(this.#group());
        this.drawing.choices.push(groups);
        break;
      }
      default:
        this.#expected(`one of ${DIRECTIVES.join(", ")}`, keyword);
    }
    const rest = this.#next();
    if (rest.text) this.#expected("the end of the line", rest);
  }

  /** Takes the line apart from `start` on, and returns its label. */
  #split(start: number): string {
    const colon = this.#text.lastIndexOf(":");
    const body = Math.max(start, colon + 1);
    const matches = [...this.#text.slice(body).matchAll(/[^\s,]+|,/g)];
    this.#words = matches.map((match) => ({ text: match[0], index: body + match.index })).reverse();
    return this.#text.slice(start, Math.max(start, colon)).trim();
  }

  #peek(): Word {
    return this.#words.at(-1) ?? { text: "", index: this.#text.trimEnd().length };
  }

  /** Only between the corners of a line does a comma mean something. */
  #next(): Word {
    while (this.#peek().text === ",") this.#words.pop();
    return this.#words.pop() ?? this.#peek();
  }

  #sumOf({ text }: Word): Sum | undefined {
    if (NUMBER.test(text) && Number.isFinite(Number(text))) return constant(Number(text));
    const place = this.#places.get(text.normalize());
    return place === undefined ? undefined : variable(place);
  }

  #coordinate(role: string, word = this.#next()): Sum {
    const sum = this.#sumOf(word);
    if (sum) return sum;
    if (/[-+*/()]/.test(word.text)) {
      this.#fail(`expected a variable or a number for ${role}, not a sum. Give the sum a variable of its own`, word);
    }
    if (!/^[\p{L}_]/u.test(word.text)) this.#expected(`a variable or a number for ${role}`, word);
    return this.#fail(`expected a variable or a number for ${role}, but there is no variable ${quote(word)}`, word);
  }

  #coordinates(label: string, roles: string[]): Sum[] {
    const words = this.#words.filter(({ text }) => text !== ",");
    const [first, second] = [words.at(-1) as Word, words.at(-2) as Word];
    const lacksColon = !label && words.length === roles.length + 1 && !NUMBER.test(first.text);
    if (lacksColon && words.slice(0, -1).every((word) => this.#sumOf(word))) {
      this.#expected(`\`:\` after the name ${quote(first)}`, second);
    }
    return roles.map((role) => this.#coordinate(role));
  }

  #number(role: string): number {
    const word = this.#next();
    const sum = this.#sumOf(word);
    return sum?.terms.length === 0 ? sum.constant : this.#expected(`a number for ${role}`, word);
  }

  #size(role: string): number {
    const word = this.#words.findLast(({ text }) => text !== ",") ?? this.#peek();
    const size = this.#number(role);
    return size > 0 ? size : this.#expected(`a number above 0 for ${role}`, word);
  }

  #group(): string {
    const word = this.#next();
    const group = this.#groups.find((name) => name.normalize() === word.text.normalize());
    return group ?? this.#expected("a group that a `batch in` has made", word);
  }

  #lines(label: string): void {
    let from = this.#corner();
    do {
      if (this.#peek().text !== ",") this.#expected("`,` and another point", this.#peek());
      const to = this.#corner();
      const title = `${label && `${label} `}from ${from.name} to ${to.name}`;
      this.drawing.shapes.push({ kind: "line", label, title, sums: [...from.sums, ...to.sums] });
      from = to;
    } while (this.#peek().text);
  }

  /** A point's name, or two coordinates. */
  #corner(): Corner {
    const first = this.#next();
    const second = this.#peek();
    if (!first.text) this.#expected("a point", first);
    const [x, y] = [".x", ".y"].map((axis) => this.#sumOf({ ...first, text: first.text + axis }));
    const named = this.#points.get(first.text) ?? (x && y && [x, y]);
    const isAlone = second.text === "," || !second.text;
    if (named && (isAlone || !this.#sumOf(first) || !this.#sumOf(second))) return { name: first.text, sums: named };
    if (isAlone) this.#fail(`expected a point's name or two coordinates, but there is no point ${quote(first)}`, first);
    return { name: `${first.text} ${second.text}`, sums: [this.#coordinate("X", first), this.#coordinate("Y")] };
  }

  #expected(what: string, found: Word): never {
    const usage = USAGE.get(this.#keyword);
    return this.#fail(`expected ${what}, not ${quote(found)}${usage ? `. The form is \`#: ${usage}\`` : ""}`, found);
  }

  #fail(message: string, { index }: Word): never {
    throw { message, line: this.#line, column: columnAt(this.#text, index), members: [] } satisfies Fault;
  }
}

/** Reads a script's directives, given the place of each variable and the names of the groups. Throws a {@link Fault}. */
export function readDirectives(text: string, places: Map<string, number>, groups: string[]): Drawing {
  const reader = new Reader(places, groups);
  for (const [place, line] of text.split("\n").entries()) {
    const [, start, keyword = ""] = START.exec(line) ?? [];
    if (start) reader.read(place + 1, line, { text: keyword, index: start.length });
  }
  return reader.drawing;
}

/** Tagged templates. The text of each is read once, into a function of the values in its holes. */

import { asNumber, expected } from "./arguments.js";
import { Constraint, RELATIONS, type Relation } from "./constraint.js";
import { collect, Expression, type Linear, type Term } from "./expression.js";
import type { Level, Strength } from "./strength.js";

type Values = readonly unknown[];

/** Like {@link collect}, for a part of a template. */
type Part = (values: Values, factor: number, terms: Term[]) => number;

/** A piece of text, or the number of a hole. */
type Token = string | number;

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[\p{L}_][\p{L}\d_.]*|[<>=!]=+|\S/giu;
const NUMBER = /^\.?\d/;
const DEEPEST = 100;

function evaluate(part: Part, values: Values): Expression {
  const terms: Term[] = [];
  return new Expression(terms, part(values, 1, terms));
}

function multiply(left: Part, right: Part): Part {
  return (values, factor, terms) => {
    const before = terms.length;
    const first = left(values, factor, terms);
    if (terms.length === before) return right(values, first, terms);
    terms.length = before;
    return left(values, factor * constantOf(right, values, "a product of variables"), terms);
  };
}

function divide(left: Part, right: Part): Part {
  return (values, factor, terms) => left(values, factor / constantOf(right, values, "a division by a variable"), terms);
}

function constantOf(part: Part, values: Values, otherwise: string): number {
  const terms: Term[] = [];
  const constant = part(values, 1, terms);
  if (terms.length > 0) throw new TypeError(`${otherwise} is not linear`);
  return constant;
}

class Reader {
  readonly #strings: readonly string[];
  readonly #tokens: Token[];
  #next = 0;

  constructor(strings: readonly string[]) {
    this.#strings = strings;
    this.#tokens = strings.flatMap((text, hole) => [...(text.match(TOKEN) ?? []), hole]).slice(0, -1);
  }

  constraint(): (values: Values) => Constraint {
    const left = this.sum();
    const relation = this.#accept<Relation>(RELATIONS) ?? this.#fail("`==`, `<=` or `>=`");
    const right = this.sum();
    const strength = this.#accept(["@"]) ? this.#strength() : undefined;
    return (values) => {
      const terms: Term[] = [];
      const constant = left(values, 1, terms) + right(values, -1, terms);
      return new Constraint(terms, relation, -constant, strength?.(values));
    };
  }

  sum(depth = 0): Part {
    const parts = [{ sign: 1, part: this.#product(depth) }];
    for (let sign = this.#accept(["+", "-"]); sign; sign = this.#accept(["+", "-"])) {
      parts.push({ sign: sign === "+" ? 1 : -1, part: this.#product(depth) });
    }
    return (values, factor, terms) =>
      parts.reduce((total, { sign, part }) => total + part(values, sign * factor, terms), 0);
  }

  end(): void {
    if (this.#next < this.#tokens.length) this.#fail("an operator or the end");
  }

  #product(depth: number): Part {
    let product = this.#operand(depth);
    for (let sign = this.#accept(["*", "/"]); sign; sign = this.#accept(["*", "/"])) {
      product = (sign === "*" ? multiply : divide)(product, this.#operand(depth));
    }
    return product;
  }

  #operand(depth: number): Part {
    if (depth > DEEPEST) this.#fail(`at most ${DEEPEST} parentheses and signs in a row`);
    const sign = this.#accept(["+", "-"]);
    if (sign) {
      const operand = this.#operand(depth + 1);
      return sign === "+" ? operand : (values, factor, terms) => operand(values, -factor, terms);
    }
    if (this.#accept(["("])) {
      const inside = this.sum(depth + 1);
      return this.#accept([")"]) ? inside : this.#fail("`)`");
    }
    const value = this.#value("a number, or a variable in a placeholder");
    return (values, factor, terms) => collect(value(values) as Linear, factor, terms);
  }

  #strength(): (values: Values) => Strength {
    if (this.#accept(["required"])) return () => "required";
    const name = this.#accept(["strong", "medium", "weak"]);
    const level = name ? () => name : this.#value("a strength");
    if (!this.#accept(["*"])) return (values) => (level(values) ?? null) as Strength;
    const weight = this.#value("a weight");
    return (values) => ({ level: level(values) as Level, weight: asNumber(weight(values), "weight") });
  }

  /** Takes a number or a hole. */
  #value(what: string): (values: Values) => unknown {
    const token = this.#tokens[this.#next];
    if (typeof token !== "number" && !NUMBER.test(token ?? "")) this.#fail(what);
    this.#next++;
    const number = Number(token);
    return typeof token === "number" ? (values) => values[token] : () => number;
  }

  #accept<T extends string>(words: readonly T[]): T | undefined {
    const word = words.find((known) => known === this.#tokens[this.#next]);
    if (word) this.#next++;
    return word;
  }

  #fail(what: string): never {
    const token = this.#tokens[this.#next];
    const found = token === undefined ? "the end" : typeof token === "number" ? "a placeholder" : `\`${token}\``;
    throw new SyntaxError(`expected ${what}, but found ${found} in: ${this.#strings.join("…").slice(0, 200)}`);
  }
}

function tag<T>(read: (reader: Reader) => (values: Values) => T): (strings: readonly string[], values: Values) => T {
  const known = new WeakMap<readonly string[], (values: Values) => T>();
  return (strings, values) => {
    let make = known.get(strings);
    if (!make) {
      if (!Array.isArray(strings) || !strings.every((text) => typeof text === "string")) {
        throw expected("a template literal, without parentheses around it", strings);
      }
      const reader = new Reader(strings);
      make = read(reader);
      reader.end();
      known.set(strings, make);
    }
    return make(values);
  };
}

const makeConstraint = tag((reader) => reader.constraint());
const makeExpression = tag((reader) => {
  const part = reader.sum();
  return (values) => evaluate(part, values);
});

/**
 * A constraint, written as in a script: `` constraint`${left} + 10 <= ${right} @ weak*2` ``.
 *
 * A placeholder holds a number, a variable or an expression, or after `@` a strength. It is never read as text.
 */
export function constraint(strings: TemplateStringsArray, ...values: (Linear | Strength)[]): Constraint {
  return makeConstraint(strings, values);
}

/** An expression, written as one side of a {@link constraint}: `` expression`(${left} + ${right}) / 2` ``. */
export function expression(strings: TemplateStringsArray, ...values: Linear[]): Expression {
  return makeExpression(strings, values);
}

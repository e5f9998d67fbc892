/** The words of a script, as far as colouring, completion and hints need them. The solver has the real reader. */

export const KEYWORDS = [
  ...["var", "stay", "unstay", "edit", "unedit", "suggest", "solve", "remove", "set", "batch", "end", "reject"],
  ...["release", "budget", "tolerance", "reset", "switch", "restate", "round", "unround"],
  ...["box", "unbox", "exempt", "unexempt", "gap", "group", "ungroup"],
];
export const STRENGTHS = ["required", "strong", "medium", "weak"];

export const NAME = /[\p{ID_Start}_][\p{ID_Continue}.]*/u;

/** Where several match, the first counts. */
export const TOKENS = {
  directive: /^\s*#:.*/,
  comment: /#.*/,
  keyword: new RegExp(String.raw`^\s*(?:${KEYWORDS.join("|")})(?=\s*$|\s+[^\s=<>+*/:-])`),
  strength: /@[^#]*/,
  name: NAME,
  number: /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/,
  relation: /[<>=]=|[≤≥]/,
};

export type Token = keyof typeof TOKENS;

const KINDS = Object.keys(TOKENS) as Token[];

/** Matches any token in a line. */
export function anyToken(): RegExp {
  return new RegExp(KINDS.map((kind) => `(${TOKENS[kind].source})`).join("|"), "giu");
}

/** What a match of {@link anyToken} is. */
export function kindOf(match: RegExpMatchArray): Token {
  return KINDS[match.findIndex((group, place) => place > 0 && group) - 1] as Token;
}

/** The column, in characters and from 1, of a place in a line. */
export function columnAt(text: string, index: number): number {
  return [...text.slice(0, index)].length + 1;
}

/** A name or a label where a statement has it. */
export interface Mention {
  name: string;
  line: number;
  /** The line, and the place in it. */
  text: string;
  index: number;
}

export function* mentions(lines: Iterable<string>): Generator<Mention> {
  const pattern = anyToken();
  let line = 0;
  for (const text of lines) {
    line++;
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      if (kindOf(match) === "name") yield { name: match[0], line, text, index: match.index };
    }
  }
}

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  lineNumbers,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";

/** Why a line is marked. It is the line's class too. */
export type Mark = "fault" | "member" | "violated" | "obstacle";

const KEYWORDS = "var|stay|unstay|edit|unedit|suggest|solve|remove|set|batch|end|reject|release|budget|reset|box|unbox";
const TOKENS = {
  directive: /^\s*#:.*/,
  comment: /#.*/,
  keyword: new RegExp(String.raw`^\s*(?:${KEYWORDS})(?=\s*$|\s+[^\s=<>+*/:-])`),
  strength: /@[^#]*/,
  name: /[\p{L}_][\p{L}\d_.]*/u,
  number: /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/,
  relation: /[<>=]=|[≤≥]/,
};

const colours = new MatchDecorator({
  regexp: new RegExp(
    Object.values(TOKENS)
      .map(({ source }) => `(${source})`)
      .join("|"),
    "giu",
  ),
  decoration: ([, ...groups]) => Decoration.mark({ class: `token-${Object.keys(TOKENS)[groups.findIndex(Boolean)]}` }),
});

const colouring = ViewPlugin.define(
  (view) => ({
    tokens: colours.createDeco(view),
    update(update: ViewUpdate): void {
      if (update.docChanged || update.viewportChanged) this.tokens = colours.createDeco(update.view);
    },
  }),
  { decorations: ({ tokens }) => tokens },
);

const setMarks = StateEffect.define<DecorationSet>();
const marking = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    (effects.find((effect) => effect.is(setMarks))?.value as DecorationSet | undefined) ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

/** The script. Only the lines in sight are drawn, so its length costs little. */
export class Editor {
  readonly #view: EditorView;
  readonly #extensions: Extension;

  constructor(parent: HTMLElement, edited: () => void) {
    this.#view = new EditorView({ parent });
    this.#extensions = [
      lineNumbers(),
      history(),
      EditorView.lineWrapping,
      keymap.of([...defaultKeymap, ...historyKeymap]),
      colouring,
      marking,
      EditorView.contentAttributes.of({ "aria-label": "Script" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && edited()),
    ];
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  set text(doc: string) {
    this.#view.setState(EditorState.create({ doc, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTo(0, 0);
  }

  /** The start of a line, without its comment. */
  quote(line: number): string {
    const { from, to } = this.#line(line);
    return this.#view.state
      .sliceDoc(from, Math.min(to, from + 100))
      .replace(/#(?!:).*/, "")
      .trim();
  }

  /** Marks these lines and no others, and underlines the word at a column of the faulty one. */
  mark(marks: Map<number, Mark>, column?: number): void {
    const ranges = [...marks].flatMap(([line, mark]) => {
      const { from, text } = this.#line(line);
      const whole = Decoration.line({ class: `line-${mark}` }).range(from);
      if (mark !== "fault" || column === undefined || column > 1000) return [whole];
      // Columns count characters, of which some take two places in a string.
      const start = [...text.slice(0, 2 * column)].slice(0, column - 1).join("").length;
      const length = /^\S{1,100}/u.exec(text.slice(start))?.[0].length;
      const underline = Decoration.mark({ class: "token-fault" });
      return length ? [whole, underline.range(from + start, from + start + length)] : [whole];
    });
    this.#view.dispatch({ effects: setMarks.of(Decoration.set(ranges, true)) });
  }

  goTo(line: number): void {
    const anchor = this.#line(line).from;
    this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.#view.focus();
  }

  #line(line: number): { from: number; to: number; text: string } {
    const { doc } = this.#view.state;
    return doc.line(Math.max(1, Math.min(line, doc.lines)));
  }
}

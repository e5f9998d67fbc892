import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Action, type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, type Line, StateEffect, StateField } from "@codemirror/state";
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
import { completion } from "./completion.js";
import { anyToken, kindOf, NAME } from "./language.js";
import type { Fault } from "./protocol.js";

/** Why a line is marked, and its sign in the margin. */
const SEVERITIES = { fault: "error", member: "error", hint: "warning", violated: "info", obstacle: "hint" } as const;
export type Kind = keyof typeof SEVERITIES;

export interface Mark extends Pick<Fault, "message" | "column" | "fix"> {
  line: number;
  kind: Kind;
}

const WORD = new RegExp(String.raw`^(?:${NAME.source}|\S+)`, "u");

const colours = new MatchDecorator({
  regexp: anyToken(),
  decoration: (match) => Decoration.mark({ class: `token-${kindOf(match)}` }),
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

const setTints = StateEffect.define<DecorationSet>();
const tinting = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (tints, { effects, changes }) =>
    (effects.find((effect) => effect.is(setTints))?.value as DecorationSet | undefined) ?? tints.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

function replacement([wrong, right]: [string, string]): Action {
  return {
    name: `Write ${right}`,
    apply(view, from, to): void {
      if (view.state.sliceDoc(from, to) === wrong) view.dispatch({ changes: { from, to, insert: right } });
    },
  };
}

/** The script. Only the lines in sight are drawn, so its length costs little. */
export class Editor {
  readonly #view: EditorView;
  readonly #extensions: Extension;

  constructor(parent: HTMLElement, edited: () => void) {
    this.#view = new EditorView({ parent });
    this.#extensions = [
      lintGutter(),
      lineNumbers(),
      history(),
      search({ top: true }),
      completion,
      EditorView.lineWrapping,
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      colouring,
      tinting,
      EditorView.contentAttributes.of({ "aria-label": "Script" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && edited()),
    ];
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** The text with its cursor and what can be undone, for {@link open}. */
  get state(): EditorState {
    return this.#view.state;
  }

  /** Goes on from the earlier state if that has this text. */
  open(doc: string, earlier?: EditorState): void {
    const isSame = earlier?.doc.toString() === doc;
    this.#view.setState(isSame ? earlier : EditorState.create({ doc, extensions: this.#extensions }));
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

  /** Shows these marks and no others. A line is tinted for the last of its own. */
  mark(marks: Mark[]): void {
    const kinds = new Map(marks.map(({ line, kind }) => [this.#line(line).from, kind]));
    const tints = [...kinds].map(([from, kind]) => Decoration.line({ class: `line-${kind}` }).range(from));
    const diagnostics = marks.map((mark) => this.#diagnose(mark));
    this.#view.dispatch(setDiagnostics(this.state, diagnostics), { effects: setTints.of(Decoration.set(tints, true)) });
  }

  goTo(line: number, column = 1): void {
    const anchor = this.#place(line, column);
    this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.#view.focus();
  }

  /** A mark with a column underlines the word there. */
  #diagnose({ line, column, kind, message, fix }: Mark): Diagnostic {
    const { from, to } = this.#line(line);
    const whole = { from, to, severity: SEVERITIES[kind], message: message.replaceAll("`", "") };
    if (column === undefined) return whole;
    const start = this.#place(line, column);
    const length = WORD.exec(this.state.sliceDoc(start, Math.min(to, start + 100)))?.[0].length ?? 0;
    return {
      ...whole,
      from: start,
      to: start + length,
      markClass: `token-${kind}`,
      actions: fix && [replacement(fix)],
    };
  }

  /** Columns count characters, of which some take two places in a string. */
  #place(line: number, column: number): number {
    const { from, text } = this.#line(line);
    return from + [...text.slice(0, 2 * column)].slice(0, column - 1).join("").length;
  }

  #line(line: number): Line {
    const { doc } = this.#view.state;
    return doc.line(Math.max(1, Math.min(line, doc.lines)));
  }
}

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  type CompletionResult,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import type { EditorState, Extension } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import { DIRECTIVES } from "./directives.js";
import { KEYWORDS, mentions, NAME, STRENGTHS } from "./language.js";

/** Names are gathered from this many lines on each side of the cursor, so that typing stays quick. */
const REACH = 5000;
/** A name that is used more often comes first, up to CodeMirror's limit. */
const MOST_BOOST = 99;
const WHOLE_NAME = new RegExp(`^${NAME.source}$`, "u");
const LAST_NAME = new RegExp(`${NAME.source}$`, "u");

/** The names around a line, but for the one that is being typed at `index`. */
function names({ doc }: EditorState, line: number, index: number): string[] {
  const first = Math.max(1, line - REACH);
  const found = [...mentions(doc.iterLines(first, Math.min(doc.lines, line + REACH) + 1))];
  return found.filter((each) => each.line !== line - first + 1 || each.index !== index).map(({ name }) => name);
}

function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const line = state.doc.lineAt(pos);
  const typed = LAST_NAME.exec(state.sliceDoc(Math.max(line.from, pos - 250), pos))?.[0] ?? "";
  const from = pos - typed.length;
  const before = state.sliceDoc(line.from, from);
  if ((!typed && !explicit) || /#(?!:)/.test(before)) return null;
  let words: readonly string[];
  if (/#:\s*$/.test(before)) words = DIRECTIVES;
  else if (/@\s*$/.test(before)) words = STRENGTHS;
  else words = [...names(state, line.number, before.length), ...(before.trim() ? [] : KEYWORDS)];
  const counts = new Map<string, number>();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  const options = [...counts].map(([label, count]) => ({ label, boost: Math.min(count, MOST_BOOST) }));
  return { from, options, validFor: WHOLE_NAME };
}

function acceptBest(view: EditorView): boolean {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

/** Nothing is selected at first, or Enter would turn a new name at the end of a line into a longer, older one. */
export const completion: Extension = [
  autocompletion({ override: [complete], selectOnOpen: false, icons: false, interactionDelay: 0 }),
  keymap.of([{ key: "Tab", run: acceptBest }]),
];

import { brief, html } from "./dom.js";
import type { Editor, Kind, Mark } from "./editor.js";
import type { Comparator, Explanation, Fault, Violation } from "./protocol.js";

/** How many of a list are shown at first, and how many more for each press. */
const FIRST_LISTED = 5;
const MORE_LISTED = 500;
const MOST_MARKED = 1000;

/** Says what went wrong or what gave way, and marks the same lines in the script. */
export class Notes {
  readonly #element: HTMLElement;
  readonly #editor: Editor;
  /** Those of the present script. They are shown with each explanation. */
  #hints: Fault[] = [];
  /** The explanation that is shown, if it is of a drag. */
  #held: Explanation | undefined;

  constructor(element: HTMLElement, editor: Editor) {
    this.#element = element;
    this.#editor = editor;
    // Taking the focus would end a drag by keys, and might replace the button before its click.
    element.onmousedown = (event) => (event.target as Element).closest("button") && event.preventDefault();
  }

  /** Starts on the answers of another script. */
  begin(hints: Fault[]): void {
    [this.#hints, this.#held] = [hints, undefined];
  }

  showFault(fault: Fault): void {
    const { line, members } = fault;
    const isConflict = members.length > 0;
    const heading = isConflict ? "Conflict" : line === undefined ? "Stopped" : "Mistake";
    const placed = isConflict ? { ...fault, column: undefined } : fault;
    const note = this.#tell(placed, "fault");
    note.role = "alert";
    this.#element.replaceChildren(html("h2", "bad", heading), note);
    this.#editor.mark([...marks(members, "member", `Conflicts with line ${line}`), ...faultMarks([placed], "fault")]);
  }

  /** What gave way to a drag is still shown after it, if letting go has undone that. */
  showExplanation(explanation: Explanation, comparator: Comparator, isHeld: boolean): void {
    const isKept = !isHeld && this.#held && tellsMore(this.#held, explanation);
    const shown = isKept ? (this.#held as Explanation) : explanation;
    const { count, strongest, drag, misfits } = shown;
    this.#held = isHeld ? explanation : undefined;
    const heading = this.#summarise(shown);
    heading.append(html("span", "", `${isKept ? "before you let go, " : ""}under ${comparator}`));
    const violations = drag ? [...strongest, drag] : strongest;
    const notes = [
      ...listed(this.#hints, (hint) => this.#tell(hint, "hint")),
      ...violations.map((violation) => this.#describe(violation)),
    ];
    if (count > strongest.length)
      notes.push(html("p", "note aside", `and ${count - strongest.length} more, no stronger`));
    if (misfits.length > 0) notes.push(html("div", "note", this.#list("Rounding breaks", misfits, "violated")));
    if (notes.length === 0) notes.push(html("p", "note aside", "Drag against a limit to see what holds you back."));
    this.#element.replaceChildren(heading, ...notes);
    const [first] = strongest;
    this.#editor.mark([
      ...strongest.flatMap(({ line, error }) => marks([line], "violated", `Off by ${brief(error)}`)),
      ...marks(misfits, "violated", "Broken by rounding"),
      ...marks(first?.obstacles ?? [], "obstacle", `Holds line ${first?.line} back`),
      ...marks(drag?.obstacles ?? [], "obstacle", "Holds your drag back"),
      ...faultMarks(this.#hints, "hint"),
    ]);
  }

  #summarise({ count, drag }: Explanation): HTMLElement {
    if (count === 1) return html("h2", "warn", "1 preference gives way");
    if (count > 1) return html("h2", "warn", `${count.toLocaleString("en")} preferences give way`);
    if (drag) return html("h2", "warn", "Your drag is held back");
    return this.#hints.length > 0
      ? html("h2", "warn", "Solved, but check this")
      : html("h2", "good", "Every constraint holds");
  }

  #tell({ message, line, column, members }: Fault, kind: Kind): HTMLElement {
    const note = html("div", "note");
    const where = column === undefined ? [] : [html("span", "aside", `column ${column}`)];
    if (line !== undefined) note.append(html("div", "subject", this.#cite(line, kind, column), ...where));
    note.append(html("p", "cause", ...withCode(message.charAt(0).toUpperCase() + message.slice(1))));
    if (members.length > 0) note.append(this.#list("It conflicts with", members, "member"));
    return note;
  }

  #describe({ line, error, obstacles }: Violation): HTMLElement {
    const subject = html("div", "subject", this.#cite(line, "violated"), html("span", "", `is off by ${brief(error)}`));
    const note = html("div", "note", subject);
    if (obstacles.length > 0) note.append(this.#list("held back by", [...new Set(obstacles)], "obstacle"));
    return note;
  }

  #list(heading: string, lines: (number | undefined)[], kind: Kind): HTMLElement {
    return html("div", "list", html("span", "aside", heading), ...listed(lines, (line) => this.#cite(line, kind)));
  }

  #cite(line: number | undefined, kind: Kind, column?: number): HTMLElement {
    if (line === undefined) return html("span", `cite ${kind}`, "your drag");
    const button = html(
      "button",
      `cite ${kind}`,
      html("b", "", String(line)),
      html("code", "", this.#editor.quote(line)),
    );
    button.title = `Go to line ${line}`;
    button.onclick = () => this.#editor.goTo(line, column);
    return button;
  }
}

function tellsMore(first: Explanation, second: Explanation): boolean {
  return first.drag !== undefined || first.count > second.count;
}

/** The first items, and a button that shows more. */
function listed<Item>(items: Item[], show: (item: Item) => HTMLElement, count = FIRST_LISTED): HTMLElement[] {
  const shown = items.slice(0, count).map((item) => show(item));
  if (items.length <= count) return shown;
  const more = html("button", "quiet", `and ${(items.length - count).toLocaleString("en")} more`);
  more.onclick = () => {
    const rest = listed(items.slice(count), show, MORE_LISTED);
    rest[0]?.classList.add("expanded");
    more.replaceWith(...rest);
    rest[0]?.focus();
  };
  return [...shown, more];
}

function marks(lines: (number | undefined)[], kind: Kind, message: string): Mark[] {
  return [...new Set(lines)]
    .slice(0, MOST_MARKED)
    .flatMap((line) => (line === undefined ? [] : { line, kind, message }));
}

function faultMarks(faults: Fault[], kind: Kind): Mark[] {
  return faults
    .slice(0, MOST_MARKED)
    .flatMap(({ line, ...rest }) => (line === undefined ? [] : { ...rest, line, kind }));
}

/** Sets what a message has between backquotes as code. */
function withCode(message: string): (Node | string)[] {
  return message.split("`").map((part, place) => (place % 2 === 1 ? html("code", "", part) : part));
}

import { brief, html } from "./dom.js";
import type { Editor, Mark } from "./editor.js";
import type { Comparator, Explanation, Fault, Violation } from "./protocol.js";

const MOST_LISTED = 5;
const MOST_MARKED = 1000;

/** Says what went wrong or what gave way, and marks the same lines in the script. */
export class Notes {
  /** Those of the present script. They are shown with each explanation. */
  warnings: Fault[] = [];
  readonly #element: HTMLElement;
  readonly #editor: Editor;

  constructor(element: HTMLElement, editor: Editor) {
    this.#element = element;
    this.#editor = editor;
  }

  showFault(fault: Fault): void {
    const { line, column, members } = fault;
    const heading = members.length > 0 ? "Conflict" : line === undefined ? "Stopped" : "Mistake";
    const note = this.#tell(fault, "fault");
    note.role = "alert";
    this.#element.replaceChildren(html("h2", "bad", heading), note);
    this.#editor.mark(marksOf([members, "member"], [[line], "fault"]), members.length > 0 ? undefined : column);
  }

  showExplanation({ count, strongest, misfits }: Explanation, comparator: Comparator): void {
    const summary = count === 1 ? "1 preference gives way" : `${count.toLocaleString("en")} preferences give way`;
    const heading = count === 0 ? html("h2", "good", "Every constraint holds") : html("h2", "warn", summary);
    heading.append(html("span", "", `under ${comparator}`));
    const rest =
      count > strongest.length ? [html("p", "note aside", `and ${count - strongest.length} more, no stronger`)] : [];
    const warnings = this.warnings.slice(0, MOST_LISTED).map((warning) => this.#tell(warning, "violated"));
    this.#element.replaceChildren(
      heading,
      ...warnings,
      ...strongest.map((violation) => this.#describe(violation)),
      ...rest,
    );
    if (count === 0) this.#element.append(html("p", "note aside", "Drag against a limit to see what holds you back."));
    if (misfits.length > 0)
      this.#element.append(html("div", "note", this.#list("Rounding breaks", misfits, "violated")));
    const obstacles = strongest[0]?.obstacles ?? [];
    this.#editor.mark(
      marksOf(
        [[...[...strongest, ...this.warnings].map(({ line }) => line), ...misfits], "violated"],
        [obstacles, "obstacle"],
      ),
    );
  }

  #tell({ message, line, members }: Fault, mark: Mark): HTMLElement {
    const note = html("div", "note");
    if (line !== undefined) note.append(this.#cite(line, mark));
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

  #list(heading: string, lines: (number | undefined)[], mark: Mark): HTMLElement {
    const listed = lines.slice(0, MOST_LISTED).map((line) => this.#cite(line, mark));
    const rest = lines.length > MOST_LISTED ? [html("span", "aside", `and ${lines.length - MOST_LISTED} more`)] : [];
    return html("div", "list", html("span", "aside", heading), ...listed, ...rest);
  }

  #cite(line: number | undefined, mark: Mark): HTMLElement {
    if (line === undefined) return html("span", `cite ${mark}`, "your drag");
    const button = html(
      "button",
      `cite ${mark}`,
      html("b", "", String(line)),
      html("code", "", this.#editor.quote(line)),
    );
    button.title = `Go to line ${line}`;
    button.onclick = () => this.#editor.goTo(line);
    return button;
  }
}

/** Where a line is in several groups, the last counts. */
function marksOf(...groups: [(number | undefined)[], Mark][]): Map<number, Mark> {
  return new Map(
    groups.flatMap(([lines, mark]) =>
      lines.slice(0, MOST_MARKED).flatMap((line) => (line === undefined ? [] : [[line, mark] as const])),
    ),
  );
}

/** Sets what a message has between backquotes as code. */
function withCode(message: string): (Node | string)[] {
  return message.split("`").map((part, place) => (place % 2 === 1 ? html("code", "", part) : part));
}

import { brief, html } from "./dom.js";
import type { Editor, Mark } from "./editor.js";
import type { Comparator, Explanation, Fault, Violation } from "./protocol.js";

const MOST_LISTED = 5;
const MOST_MARKED = 1000;

/** Says what went wrong or what gave way, and marks the same lines in the script. */
export class Notes {
  readonly #element: HTMLElement;
  readonly #editor: Editor;

  constructor(element: HTMLElement, editor: Editor) {
    this.#element = element;
    this.#editor = editor;
  }

  showFault({ message, line, column, members }: Fault): void {
    const heading = members.length > 0 ? "Conflict" : line === undefined ? "Stopped" : "Mistake";
    const parts: Node[] = line === undefined ? [] : [this.#cite(line, "fault")];
    parts.push(html("p", "cause", ...withCode(message.charAt(0).toUpperCase() + message.slice(1))));
    if (members.length > 0) parts.push(this.#list("It conflicts with", members, "member"));
    const note = html("div", "note", ...parts);
    note.role = "alert";
    this.#element.replaceChildren(html("h2", "bad", heading), note);
    this.#editor.mark(marksOf([members, "member"], [[line], "fault"]), members.length > 0 ? undefined : column);
  }

  showExplanation({ count, strongest }: Explanation, comparator: Comparator): void {
    const summary = count === 1 ? "1 preference gives way" : `${count.toLocaleString("en")} preferences give way`;
    const heading = count === 0 ? html("h2", "good", "Every constraint holds") : html("h2", "warn", summary);
    heading.append(html("span", "", `under ${comparator}`));
    const rest =
      count > strongest.length ? [html("p", "note aside", `and ${count - strongest.length} more, no stronger`)] : [];
    this.#element.replaceChildren(heading, ...strongest.map((violation) => this.#describe(violation)), ...rest);
    const obstacles = strongest[0]?.obstacles ?? [];
    this.#editor.mark(marksOf([strongest.map(({ line }) => line), "violated"], [obstacles, "obstacle"]));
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

/** The dialog that takes a script into a program. The site carries the packages, so its commands run as they stand. */

import javascript from "../programs/main.mjs" with { type: "text" };
import python from "../programs/main.py" with { type: "text" };
import rust from "../programs/main.rs" with { type: "text" };
import { byId, copyOnClick, html } from "./dom.js";
import type { Comparator } from "./protocol.js";

/** The file name of the npm package. */
declare const NPM_PACKAGE: string;

const SOURCES = "hierarchy.tar.gz";

export interface Subject {
  text: string;
  comparator: Comparator;
  step?: number;
}

interface Language {
  needs: string;
  install: string[];
  file: string;
  run: string;
  /** A working program, whose script, comparator and grid are replaced. */
  template: string;
  /** What takes a backslash in its string. */
  special: RegExp;
  /** A character in its string, by the number. */
  escape(hexadecimal: string): string;
  comparator(comparator: Comparator): string;
  step(step: number): string;
}

function download(file: string): string {
  return `curl -fsSO '${new URL(file, location.href).href.replaceAll("'", "%27")}'`;
}

const unpack = (): string[] => [download(SOURCES), `mkdir hierarchy && tar -xzf ${SOURCES} -C hierarchy`];

const LANGUAGES: Record<string, Language> = {
  Rust: {
    needs: "Rust 1.89 or later",
    install: [
      ...unpack(),
      "cargo new demo && cd demo",
      "cargo add --path ../hierarchy/crates/hierarchy",
      "cargo add --path ../hierarchy/crates/script",
    ],
    file: "src/main.rs",
    run: "cargo run",
    template: rust,
    special: /[\\"]/g,
    escape: (hexadecimal) => `\\u{${hexadecimal}}`,
    comparator: (comparator) => `Comparator::${comparator.replace(/(?:^|-)(.)/g, (_, first) => first.toUpperCase())}`,
    step: (step) => `Some(${step}${/[.e]/.test(String(step)) ? "" : ".0"})`,
  },
  Python: {
    needs: "Python 3.10 or later, and Rust to build the package",
    install: [...unpack(), "python3 -m venv .venv", ".venv/bin/pip install ./hierarchy/crates/python"],
    file: "main.py",
    run: ".venv/bin/python main.py",
    template: python,
    special: /[\\"]/g,
    escape: (hexadecimal) => `\\U${hexadecimal.padStart(8, "0")}`,
    comparator: (comparator) => `"${comparator}"`,
    step: String,
  },
  JavaScript: {
    needs: "Node 20 or later",
    install: [download(NPM_PACKAGE), "npm init --yes", `npm install ./${NPM_PACKAGE}`],
    file: "main.mjs",
    run: "node main.mjs",
    template: javascript,
    special: /[\\`$]/g,
    escape: (hexadecimal) => `\\u{${hexadecimal}}`,
    comparator: (comparator) => `"${comparator}"`,
    step: String,
  },
};

/** The page solves after a script's last statement, unless that is a `solve`. So must the program. */
function solved(text: string): string {
  const statements = text.split("\n").map((line) => line.replace(/#.*/, "").trim());
  return `${text.trimEnd()}\n${statements.findLast(Boolean)?.toLowerCase() === "solve" ? "" : "solve\n"}`;
}

function program(language: Language, { text, comparator, step }: Subject): string {
  const script = solved(text)
    .replace(language.special, "\\$&")
    .replace(/\p{Surrogate}/gu, "\ufffd")
    .replace(/(?![\n\t])\p{C}/gu, (character) => language.escape((character.codePointAt(0) as number).toString(16)));
  return language.template
    .replace(language.comparator("weighted-sum"), language.comparator(comparator))
    .replace(/^.*grid.*\n/m, (line) => (step ? line.replace(language.step(1), language.step(step)) : ""))
    .replace("x == 1\n", () => script);
}

function step(instruction: (Node | string)[], code: string): HTMLElement {
  const copy = html("button", "quiet", "Copy");
  const listing = html("pre", "", code);
  listing.tabIndex = 0;
  copyOnClick(copy, copy, async () => code);
  return html("li", "", html("div", "instruction", html("p", "", ...instruction), copy), listing);
}

/** Fills the dialog each time that it opens. */
export function offerPrograms(subject: () => Subject): void {
  let chosen = "Rust";
  const buttons = Object.keys(LANGUAGES).map((name) => html("button", "", name));

  function fill(): void {
    const language = LANGUAGES[chosen] as Language;
    for (const button of buttons) button.ariaPressed = String(button.textContent === chosen);
    byId("steps").replaceChildren(
      step([`Install the library in an empty folder. This needs ${language.needs}.`], language.install.join("\n")),
      step(["Save this as ", html("code", "", language.file), "."], program(language, subject())),
      step(["Run it. It prints the script's answer, before any drag."], language.run),
    );
  }

  for (const button of buttons) {
    button.onclick = () => {
      chosen = button.textContent ?? chosen;
      fill();
    };
  }
  byId("languages").append(...buttons);
  byId("use").addEventListener("beforetoggle", (event) => (event as ToggleEvent).newState === "open" && fill());
}

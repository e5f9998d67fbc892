import { html } from "./dom.js";
import type { Answer, States } from "./protocol.js";

/** The buttons of a script's `#: choice` comments. Each switches its group on, and the others of its choice off. */
export class Choices {
  readonly #element: HTMLElement;
  readonly #choose: (states: States) => void;

  constructor(element: HTMLElement, choose: (states: States) => void) {
    this.#element = element;
    this.#choose = choose;
  }

  set(choices: string[][]): void {
    const sets = choices.map((groups) => {
      const buttons = groups.map((group) => {
        const button = html("button", "", group.slice(0, 32).replaceAll("_", " "));
        button.value = group;
        button.onclick = () => this.#choose(groups.map((each) => [each, each === group]));
        return button;
      });
      return html("fieldset", "choice", ...buttons);
    });
    this.#element.replaceChildren(...sets);
  }

  show([answer]: Answer[]): void {
    for (const button of this.#element.querySelectorAll("button")) {
      button.ariaPressed = String(answer?.groups.includes(button.value));
    }
  }
}

/** Making elements. Strings always become text nodes, so nothing in a script or a link is ever read as markup. */

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  if (className) element.setAttribute("class", className);
  element.append(...children);
  return element;
}

export function setAttributes(element: Element, attributes: Record<string, string | number>): void {
  for (const name in attributes) element.setAttribute(name, String(attributes[name]));
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** A number as people read it: two decimals, or three digits if it is tiny or huge. */
export function brief(number: number): string {
  const size = Math.abs(number);
  if (size < 1e-9) return "0";
  return size < 0.01 || size >= 1e9 ? Number(number.toPrecision(3)).toExponential() : String(Number(number.toFixed(2)));
}

/** Has a button copy text, and say for a moment in `label` how that went. */
export function copyOnClick(button: HTMLElement, label: HTMLElement, text: () => Promise<string>): void {
  const idle = label.textContent;
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(await text());
      label.textContent = "Copied";
    } catch {
      label.textContent = "Copy it by hand";
    }
    label.classList.add("told");
    setTimeout(() => {
      label.textContent = idle;
      label.classList.remove("told");
    }, 2000);
  };
}

import type { EditorState } from "@codemirror/state";
import { byId, html } from "./dom.js";
import type { Editor } from "./editor.js";
import { EXAMPLES, type Example } from "./examples.js";
import { type Link, readLink, type Work, writeLink } from "./link.js";
import {
  addScript,
  allScripts,
  deleteScript,
  findScript,
  isSaved,
  type Own,
  saveScript,
  watchScripts,
} from "./shelf.js";

export interface Watcher {
  opening(): void;
  /** With a failure, the address could not be read, and the script is empty. */
  opened(failure?: unknown): void;
}

const EMPTY: Work = { text: "", show: "all", poses: [] };
const LINKED = {
  title: "A script from a link",
  blurb: "Drag anything in the picture. If you edit the script, it is kept as one of your own.",
};
const KEPT = "It is kept in this browser as you type. Drag anything in the picture, and copy the link to share it.";
const NOT_KEPT =
  "This browser will not keep it: its storage is full or switched off. Copy the link, or it will be lost.";

/**
 * Which script is open: an example, one from a link, or one of the user's own, which the others become when they are
 * edited. The address holds the work. For an own script, the history's state also names the saved one, which may be newer.
 */
export class Desk {
  readonly #editor: Editor;
  readonly #watcher: Watcher;
  #work = EMPTY;
  #example: Example | undefined;
  #own: Own | undefined;
  /** What can be undone in the own scripts that have been open, by `id`. */
  readonly #histories = new Map<string, EditorState>();
  /** Counts the reads and writes of the address, so that only the latest is carried out. */
  #visit = 0;
  #isOpening = false;

  constructor(editor: Editor, watcher: Watcher) {
    this.#editor = editor;
    this.#watcher = watcher;
    byId("examples").append(...EXAMPLES.map(({ id, name }) => tab(name, `#example=${id}`)));
    byId("new").onclick = () => this.#create();
    byId("rename").onclick = () => this.#rename();
    byId("delete").onclick = () => this.#delete();
    addEventListener("popstate", () => this.followAddress());
    watchScripts((id) => {
      const own = id === this.#own?.id ? findScript(id) : undefined;
      this.#own = own ?? this.#own;
      if (own && own.text !== this.#work.text) this.#open(own, { own });
      else this.#present();
    });
  }

  get work(): Work {
    return this.#work;
  }

  /** Saves at once, and leaves the address for {@link writeAddress}. */
  change(changes: Partial<Work>): void {
    this.#work = { ...this.#work, ...changes };
    if (this.#own) {
      const { id } = this.#own;
      const wasSaved = isSaved(id);
      this.#own = { ...this.#own, ...this.#work };
      saveScript(this.#own);
      if (isSaved(id) !== wasSaved) this.#present();
    } else if (changes.text !== undefined) {
      [this.#own, this.#example] = [addScript(this.#work), undefined];
      this.#visit++;
      history.pushState(null, "", `#own=${this.#own.id}`);
      this.#present();
    }
  }

  /** Returns the address. */
  async writeAddress(): Promise<string> {
    // The address is already that of the next script.
    if (this.#isOpening) return location.href;
    const visit = ++this.#visit;
    const { text, show, poses } = this.#work;
    const hash = await writeLink({ example: this.#example?.id, show, poses, script: this.#example ? undefined : text });
    if (visit === this.#visit) history.replaceState(this.#own && [this.#own.id, isSaved(this.#own.id)], "", hash);
    return new URL(hash, location.href).href;
  }

  async followAddress(): Promise<void> {
    const visit = ++this.#visit;
    this.#isOpening = true;
    this.#watcher.opening();
    try {
      const link = await readLink(location.hash);
      if (visit === this.#visit) this.#follow(link);
    } catch (failure) {
      if (visit === this.#visit) this.#open(EMPTY, {}, failure);
    }
  }

  #follow({ script, show, poses = [], ...link }: Link): void {
    const [id, wasSaved] = Array.isArray(history.state) ? history.state : [link.own, true];
    const own = typeof id === "string" ? findScript(id) : undefined;
    const example = EXAMPLES.find(({ id }) => id === link.example);
    if (own && (wasSaved || !isSaved(own.id))) {
      this.#open(own, { own });
      void this.writeAddress();
    } else if (script !== undefined) {
      this.#open({ text: script, show: show ?? example?.show ?? "all", poses }, {});
    } else {
      const shown = example ?? (EXAMPLES[0] as Example);
      this.#open({ text: shown.script(), show: show ?? shown.show ?? "all", poses }, { example: shown });
    }
  }

  #open({ text, show, poses }: Work, source: { own?: Own; example?: Example }, failure?: unknown): void {
    if (this.#own) this.#histories.set(this.#own.id, this.#editor.state);
    [this.#own, this.#example, this.#isOpening] = [source.own, source.example, false];
    this.#editor.open(text, this.#own && this.#histories.get(this.#own.id));
    // The editor has made the ends of lines alike.
    this.#work = { text: this.#editor.text, show, poses };
    this.#present();
    this.#watcher.opened(failure);
  }

  #create(): void {
    const own = addScript(EMPTY);
    this.#visit++;
    history.pushState(null, "", `#own=${own.id}`);
    this.#open(own, { own });
    this.#editor.goTo(1);
  }

  #rename(): void {
    const name = this.#own && prompt("The script's name", this.#own.name)?.trim();
    if (!this.#own || !name) return;
    this.#own = { ...this.#own, name: name.slice(0, 60) };
    saveScript(this.#own);
    this.#present();
  }

  #delete(): void {
    if (!this.#own || !confirm(`Delete “${this.#own.name}”?`)) return;
    deleteScript(this.#own.id);
    const last = allScripts().at(-1);
    history.pushState(null, "", last ? `#own=${last.id}` : "#");
    void this.followAddress();
  }

  /** Writes the heading and the tabs. */
  #present(): void {
    const [own, example] = [this.#own, this.#example];
    const isLost = own !== undefined && !isSaved(own.id);
    const { title, blurb } = own ? { title: own.name, blurb: isLost ? NOT_KEPT : KEPT } : (example ?? LINKED);
    byId("title").textContent = title;
    byId("blurb").textContent = blurb;
    byId("blurb").className = isLost ? "lost" : "";
    byId("keeping").hidden = !own;
    byId("scripts").replaceChildren(...allScripts().map(({ id, name }) => tab(name, `#own=${id}`)));
    const current = own ? `#own=${own.id}` : `#example=${example?.id}`;
    for (const each of document.querySelectorAll<HTMLAnchorElement>("nav a")) {
      each.ariaCurrent = each.hash === current ? "page" : null;
      const nav = each.parentElement as HTMLElement;
      if (each.ariaCurrent) nav.scrollLeft = each.offsetLeft - (nav.clientWidth - each.offsetWidth) / 2;
    }
  }
}

function tab(name: string, href: string): HTMLElement {
  return Object.assign(html("a", "", name), { href });
}

/** The page: which script is open, under which comparators, and the address that says so. */

import { Conductor } from "./conductor.js";
import { byId, html } from "./dom.js";
import { Editor } from "./editor.js";
import { EXAMPLES, type Example } from "./examples.js";
import { type Link, readLink, writeLink } from "./link.js";
import { Notes } from "./notes.js";
import { asFault, COMPARATORS, type Comparator } from "./protocol.js";
import { Stage } from "./stage.js";

/** Milliseconds after a keystroke, in which another may come. */
const TYPING_PAUSE = 200;
const OWN_SCRIPT = {
  title: "Your script",
  blurb: "Drag anything in the picture, or edit the script. The address of this page holds it.",
};

let example: Example | undefined;
let show: NonNullable<Link["show"]> = "all";
let explainedPane = 0;
let typing: number | undefined;
/** Counts what changes the address, so that only the latest is carried out. */
let visit = 0;

const editor = new Editor(byId("editor"), () => {
  clearTimeout(typing);
  byId("stage").ariaBusy = "true";
  typing = window.setTimeout(change, TYPING_PAUSE);
});
const notes = new Notes(byId("notes"), editor);
const stage = new Stage(byId("stage"), (pane, aim) => {
  explainedPane = pane;
  conductor.pull(pane, aim);
});
const conductor = new Conductor({
  played({ scene, answers, warnings }) {
    notes.warnings = warnings;
    stage.set(scene, comparators(), answers);
    byId("omitted").textContent = scene.omitted > 0 ? `${scene.omitted.toLocaleString("en")} more are not drawn.` : "";
  },
  moved: (answers, isHeld) => stage.show(answers, isHeld),
  explained: (explanation) => notes.showExplanation(explanation, comparators()[explainedPane] as Comparator),
  failed(fault) {
    stage.freeze();
    notes.showFault(fault);
  },
  busy(isBusy) {
    byId("stage").ariaBusy = String(isBusy || typing !== undefined);
  },
});

const tabs = EXAMPLES.map(({ id, name }) => Object.assign(html("a", "", name), { href: `#example=${id}` }));
const choices = (["all", ...COMPARATORS] as const).map((choice) => {
  const button = html("button", choice, choice === "all" ? "All three" : choice);
  button.value = choice;
  button.onclick = () => {
    show = choice;
    change();
  };
  return button;
});

function comparators(): readonly Comparator[] {
  return show === "all" ? COMPARATORS : [show];
}

function play(): void {
  clearTimeout(typing);
  [typing, explainedPane] = [undefined, 0];
  for (const button of choices) button.ariaPressed = String(button.value === show);
  conductor.play(editor.text, comparators());
}

function change(): void {
  play();
  void remember();
}

/** Puts the state into the address. Leaving an example as it came makes a step that Back undoes. */
async function remember(): Promise<void> {
  const { text } = editor;
  const script = text === example?.script() ? undefined : text;
  const thisVisit = ++visit;
  const hash = await writeLink({ example: example?.id, show, script });
  if (thisVisit !== visit) return;
  const isNewScript = script !== undefined && !location.hash.includes("script=");
  history[isNewScript ? "pushState" : "replaceState"](null, "", hash);
}

function open(link: Link): void {
  example = EXAMPLES.find(({ id }) => id === link.example) ?? (link.script === undefined ? EXAMPLES[0] : undefined);
  show = link.show ?? example?.show ?? "all";
  editor.text = link.script ?? example?.script() ?? "";
  const { title, blurb } = example ?? OWN_SCRIPT;
  byId("title").textContent = title;
  byId("blurb").textContent = blurb;
  byId("omitted").textContent = "";
  for (const [place, tab] of tabs.entries()) tab.ariaCurrent = EXAMPLES[place] === example ? "page" : null;
  const nav = byId("examples");
  nav.scrollLeft = (tabs.find((tab) => tab.ariaCurrent)?.offsetLeft ?? 0) - nav.clientWidth / 3;
  stage.clear();
  play();
}

async function followAddress(): Promise<void> {
  const thisVisit = ++visit;
  byId("stage").ariaBusy = "true";
  try {
    const link = await readLink(location.hash);
    if (thisVisit === visit) open(link);
  } catch (thrown) {
    if (thisVisit !== visit) return;
    open({ script: "" });
    conductor.fail(asFault(thrown));
  }
}

async function share(): Promise<void> {
  const label = byId("share-label");
  await remember();
  try {
    await navigator.clipboard.writeText(location.href);
    label.textContent = "Copied";
  } catch {
    label.textContent = "Copy the address";
  }
  setTimeout(() => label.replaceChildren("Copy link"), 2000);
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

byId("examples").append(...tabs);
byId("comparators").append(...choices);
byId("reset").onclick = play;
byId("share").onclick = share;
byId("theme").onclick = switchTheme;
window.onhashchange = followAddress;
void followAddress();

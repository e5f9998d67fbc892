/** The page: it joins the open script, its editor, its picture and its notes. */

import { Choices } from "./choices.js";
import { Conductor } from "./conductor.js";
import { Desk } from "./desk.js";
import { byId, copyOnClick, html } from "./dom.js";
import { Editor } from "./editor.js";
import { SHOWS } from "./link.js";
import { Notes } from "./notes.js";
import { offerPrograms } from "./program.js";
import { asFault, COMPARATORS, type Comparator } from "./protocol.js";
import { Stage } from "./stage.js";

/** Milliseconds after a keystroke, in which another may come. */
const TYPING_PAUSE = 200;

let typing: number | undefined;
let step: number | undefined;

const editor = new Editor(byId("editor"), () => {
  desk.change({ text: editor.text, poses: [] });
  clearTimeout(typing);
  byId("stage").ariaBusy = "true";
  typing = window.setTimeout(replay, TYPING_PAUSE);
});
const notes = new Notes(byId("notes"), editor);
const stage = new Stage(byId("stage"), (pane, aim) => conductor.pull(pane, aim));
const choices = new Choices(byId("choices"), (states) => conductor.choose(states));
const desk = new Desk(editor, {
  opening() {
    byId("stage").ariaBusy = "true";
  },
  opened(failure) {
    byId("omitted").textContent = "";
    choices.set([]);
    stage.clear();
    play();
    if (failure) conductor.fail(asFault(failure));
  },
});
const conductor = new Conductor({
  played({ scene, answers, warnings }) {
    step = scene.step;
    notes.begin(warnings);
    choices.set(scene.choices);
    choices.show(answers);
    stage.set(scene, comparators(), answers);
    byId("omitted").textContent = scene.omitted > 0 ? `${scene.omitted.toLocaleString("en")} more are not drawn.` : "";
  },
  moved(answers, isHeld) {
    stage.show(answers, isHeld);
    choices.show(answers);
  },
  explained: (explanation, pane, isHeld) =>
    notes.showExplanation(explanation, comparators()[pane] as Comparator, isHeld),
  async posed(poses) {
    // They are of the script as it was before the typing.
    if (typing !== undefined) return;
    desk.change({ poses });
    await desk.writeAddress();
  },
  failed(fault) {
    stage.freeze();
    notes.showFault(fault);
  },
  busy(isBusy) {
    byId("stage").ariaBusy = String(isBusy || typing !== undefined);
  },
});

const shows = SHOWS.map((show) => {
  const button = html("button", show, show === "all" ? "All three" : show);
  button.value = show;
  button.onclick = async () => {
    await conductor.posed();
    desk.change({ show });
    replay();
  };
  return button;
});

function comparators(): readonly Comparator[] {
  const { show } = desk.work;
  return show === "all" ? COMPARATORS : [show];
}

function play(): void {
  const { text, show, poses } = desk.work;
  clearTimeout(typing);
  typing = undefined;
  for (const button of shows) button.ariaPressed = String(button.value === show);
  conductor.play(text, comparators(), poses);
}

function replay(): void {
  play();
  void desk.writeAddress();
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

byId("comparators").append(...shows);
byId("theme").onclick = switchTheme;
byId("reset").onclick = () => {
  desk.change({ poses: [] });
  replay();
};
copyOnClick(byId("share"), byId("share-label"), async () => {
  await conductor.posed();
  return desk.writeAddress();
});
offerPrograms(() => {
  const { text, show } = desk.work;
  return { text, comparator: show === "all" ? "weighted-sum" : show, step };
});
void desk.followAddress();

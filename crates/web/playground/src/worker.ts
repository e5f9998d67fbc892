/** Solves away from the page, which can end this worker at any time. Its first message is the module. */

import { initSync, type Session, Source } from "../../generated/playground/hierarchy_playground.js";
import { type Breakpoint, readDirectives } from "./directives.js";
import {
  type Answer,
  asFault,
  type Calls,
  type Comparator,
  evaluate,
  type Pose,
  type Reply,
  type States,
} from "./protocol.js";
import { compose } from "./scene.js";
import { misspellings } from "./spelling.js";

/** How many violated preferences are explained. Each takes a pass over the system. */
const EXPLAINED = 4;

const sessions: Session[] = [];
let breakpoints: Breakpoint[] = [];

/** Makes a change, follows the breakpoints that it crosses, and reads the answer. */
function timed(change: () => Session): Answer {
  const start = performance.now();
  const session = change();
  if (breakpoints.length > 0) {
    const values = session.values();
    const states = breakpoints.flatMap(({ sum, limit, below, above }): States => {
      const isBelow = evaluate(sum, values) < limit;
      return [
        [below, isBelow],
        [above, !isBelow],
      ];
    });
    session.switch(states);
  }
  const groups = (session.groups() as States).filter(([, isOn]) => isOn).map(([name]) => name);
  return { values: session.values(), groups, milliseconds: performance.now() - start };
}

function changeAll(change: (session: Session) => void): Answer[] {
  return sessions.map((session) =>
    timed(() => {
      change(session);
      return session;
    }),
  );
}

/** Gives a pane another session. */
function seat(pane: number, session: Session): Session {
  sessions[pane]?.free();
  sessions[pane] = session;
  return session;
}

function resume(source: Source, pane: number, comparator: Comparator, poses: Pose[]): void {
  const pose = poses.find((each) => each.comparator === comparator) ?? poses[0];
  if (!pose) return;
  const session = seat(pane, source.resume(comparator, pose));
  // Another comparator's answer may be none of this one's.
  if (pose.comparator !== comparator) session.pull([]);
}

const calls: Calls = {
  play(text, comparators, poses) {
    for (const session of sessions.splice(0)) session.free();
    breakpoints = [];
    const source = new Source(text);
    try {
      const played = comparators.map((comparator, pane) => timed(() => seat(pane, source.play(comparator))));
      const first = sessions[0] as Session;
      const places = new Map(first.names().map((name, place) => [name.normalize(), place]));
      const groups = (first.groups() as States).map(([name]) => name);
      const drawing = readDirectives(text, places, groups);
      const shapes = [...drawing.shapes, ...first.boxes()];
      const scene = compose({ ...drawing, shapes }, places, played, first.landmarks());
      breakpoints = drawing.breakpoints;
      for (const [pane, comparator] of comparators.entries()) resume(source, pane, comparator, poses);
      const answers = changeAll((session) => session.set_grid(drawing.step));
      for (const [pane, answer] of answers.entries()) answer.milliseconds += (played[pane] as Answer).milliseconds;
      return { scene, answers, warnings: [...source.warnings(), ...misspellings(text, places)] };
    } finally {
      source.free();
    }
  },

  pull: (targets) => changeAll((session) => session.pull(targets)),

  choose: (states) => changeAll((session) => session.switch(states)),

  explain: (pane) => (sessions[pane] as Session).explain(EXPLAINED),

  pose: (pane) => [...new Set([sessions[pane] as Session, ...sessions])].map((session) => session.pose()),
};

function answer({ data: [name, ...parameters] }: MessageEvent<[keyof Calls, ...unknown[]]>): void {
  let reply: Reply;
  try {
    reply = { result: Reflect.apply(calls[name], calls, parameters) };
  } catch (thrown) {
    // Faults are plain objects. An Error means that the module trapped, as it does when memory runs out.
    reply = { fault: asFault(thrown), isFatal: thrown instanceof Error };
  }
  self.postMessage(reply);
}

self.onmessage = ({ data: module }: MessageEvent<Uint8Array<ArrayBuffer>>) => {
  initSync({ module });
  self.onmessage = answer;
};

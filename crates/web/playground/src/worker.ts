/** Solves away from the page, which can end this worker at any time. Its first message is the module. */

import { initSync, type Session, Source } from "../../generated/playground/hierarchy_playground.js";
import { readDirectives } from "./directives.js";
import { type Answer, asFault, type Calls, type Reply } from "./protocol.js";
import { compose } from "./scene.js";

/** How many violated preferences are explained. Each takes a pass over the system. */
const EXPLAINED = 4;

const sessions: Session[] = [];

function timed(solve: () => Session): Answer {
  const start = performance.now();
  const values = solve().values();
  return { values, milliseconds: performance.now() - start };
}

const calls: Calls = {
  play(text, comparators) {
    for (const session of sessions.splice(0)) session.free();
    const source = new Source(text);
    try {
      const answers = comparators.map((comparator, pane) =>
        timed(() => {
          sessions[pane] = source.play(comparator);
          return sessions[pane];
        }),
      );
      const first = sessions[0] as Session;
      const places = new Map(first.names().map((name, place) => [name.normalize(), place]));
      const drawing = readDirectives(text, places);
      for (const [pane, session] of sessions.entries()) {
        session.set_grid(drawing.step);
        (answers[pane] as Answer).values = session.values();
      }
      const scene = compose({ ...drawing, shapes: [...drawing.shapes, ...first.boxes()] }, places, answers);
      return { scene, answers, warnings: source.warnings() };
    } finally {
      source.free();
    }
  },

  pull(targets) {
    const [places, values] = [Uint32Array.from(targets.keys()), Float64Array.from(targets.values())];
    return sessions.map((session) =>
      timed(() => {
        session.pull(places, values);
        return session;
      }),
    );
  },

  explain: (pane) => (sessions[pane] as Session).explain(EXPLAINED),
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

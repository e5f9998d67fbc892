import {
  type Aim,
  type Answer,
  asFault,
  type Comparator,
  type Explanation,
  type Fault,
  type Played,
  SCRIPT_LIMIT,
} from "./protocol.js";
import { Remote } from "./remote.js";

/** Who is told what comes of the work. */
export interface Audience {
  played(played: Played): void;
  moved(answers: Answer[], isHeld: boolean): void;
  explained(explanation: Explanation): void;
  failed(fault: Fault): void;
  busy(isBusy: boolean): void;
}

/** During a drag, explanations leave this many milliseconds between them to the frames. */
const EXPLANATION_INTERVAL = 150;

/** Feeds the worker. It skips the frames that the worker has no time for, and drops news of an older script. */
export class Conductor {
  readonly #remote = new Remote();
  readonly #audience: Audience;
  #script = 0;
  #state: "idle" | "working" | "failed" = "failed";
  #pulls: (Aim | undefined)[] = [];
  #pane = 0;
  #isExplained = false;
  #explainedAt = 0;

  constructor(audience: Audience) {
    this.#audience = audience;
  }

  play(text: string, comparators: readonly Comparator[]): void {
    this.#script++;
    void this.#work(async (tell) => {
      if (text.length > SCRIPT_LIMIT) {
        throw new Error(`the page takes scripts of up to ${SCRIPT_LIMIT.toLocaleString("en")} characters`);
      }
      const played = await this.#remote.call("play", text, comparators);
      if (!tell()) return;
      // Drags that came meanwhile were of the old picture.
      [this.#pulls, this.#pane] = [[], 0];
      this.#audience.played(played);
    });
  }

  /** Drags, with `pane` as the one to explain. Without an aim it lets go. */
  pull(pane: number, aim?: Aim): void {
    if (this.#state === "failed") return;
    // Where a thing is dropped counts, so the frame before letting go is never skipped.
    if (aim && this.#pulls.at(-1)) this.#pulls.pop();
    this.#pulls.push(aim);
    this.#pane = pane;
    if (this.#state === "idle") this.#next();
  }

  /** Reports a fault, and does nothing more until the next script. */
  fail(fault: Fault): void {
    this.#script++;
    this.#state = "failed";
    this.#audience.failed(fault);
    this.#audience.busy(false);
  }

  #next(): void {
    const isDue = this.#pulls.length === 0 || performance.now() - this.#explainedAt > EXPLANATION_INTERVAL;
    if (!this.#isExplained && isDue) {
      void this.#work(async (tell) => {
        const explanation = await this.#remote.call("explain", this.#pane);
        [this.#isExplained, this.#explainedAt] = [true, performance.now()];
        tell()?.explained(explanation);
      });
      return;
    }
    if (this.#pulls.length === 0) {
      this.#state = "idle";
      this.#audience.busy(false);
      return;
    }
    const targets = this.#pulls.shift()?.() ?? new Map();
    void this.#work(async (tell) => {
      const answers = await this.#remote.call("pull", targets);
      tell()?.moved(answers, targets.size > 0);
    });
  }

  /** Runs a job, to which `tell` gives the audience for as long as its script is the present one. */
  async #work(job: (tell: () => Audience | undefined) => Promise<void>): Promise<void> {
    const script = this.#script;
    const tell = (): Audience | undefined => (script === this.#script ? this.#audience : undefined);
    [this.#state, this.#isExplained] = ["working", false];
    this.#audience.busy(true);
    try {
      await job(tell);
      if (tell()) this.#next();
    } catch (thrown) {
      if (tell()) this.fail(asFault(thrown));
    }
  }
}

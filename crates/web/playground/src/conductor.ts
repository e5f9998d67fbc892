import {
  type Aim,
  type Answer,
  asFault,
  type Comparator,
  type Explanation,
  type Fault,
  type Played,
  type Pose,
  SCRIPT_LIMIT,
  type States,
  type Targets,
} from "./protocol.js";
import { Remote } from "./remote.js";

/** Who is told what comes of the work. */
export interface Audience {
  played(played: Played): void;
  moved(answers: Answer[], isHeld: boolean): void;
  explained(explanation: Explanation, pane: number, isHeld: boolean): void;
  posed(poses: Pose[]): Promise<void>;
  failed(fault: Fault): void;
  busy(isBusy: boolean): void;
}

/** During a drag, explanations leave this many milliseconds between them to the frames. */
const EXPLANATION_INTERVAL = 150;
/** A drag that rests for this many milliseconds is kept, though it has not ended. */
const REST = 200;

/** Feeds the worker. It skips the frames that the worker has no time for, and drops news of an older script. */
export class Conductor {
  readonly #remote = new Remote();
  readonly #audience: Audience;
  #script = 0;
  #state: "idle" | "working" | "failed" = "failed";
  #pulls: (Aim | undefined)[] = [];
  #states: States = [];
  #pane = 0;
  #isHeld = false;
  #isExplained = false;
  #explainedAt = 0;
  #resting: number | undefined;
  /** Present from a pull until the audience has the poses that follow it. */
  #unposed: PromiseWithResolvers<void> | undefined;

  constructor(audience: Audience) {
    this.#audience = audience;
  }

  play(text: string, comparators: readonly Comparator[], poses: Pose[]): void {
    this.#abandon();
    void this.#work(async (tell) => {
      if (text.length > SCRIPT_LIMIT) {
        throw new Error(`the page takes scripts of up to ${SCRIPT_LIMIT.toLocaleString("en")} characters`);
      }
      const played = await this.#remote.call("play", text, comparators, poses);
      if (!tell()) return;
      // Drags that came meanwhile were of the old picture.
      [this.#pulls, this.#states, this.#pane, this.#isHeld, this.#isExplained] = [[], [], 0, false, false];
      this.#settlePose();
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
    this.#wake();
  }

  /** Switches groups of constraints. */
  choose(states: States): void {
    if (this.#state === "failed") return;
    this.#states.push(...states);
    this.#wake();
  }

  /** Waits until the audience has been told where all drags so far leave the picture. */
  async posed(): Promise<void> {
    await this.#unposed?.promise;
  }

  /** Reports a fault, and does nothing more until the next script. */
  fail(fault: Fault): void {
    this.#abandon();
    this.#state = "failed";
    this.#audience.failed(fault);
    this.#audience.busy(false);
  }

  #wake(): void {
    this.#unposed ??= Promise.withResolvers();
    if (this.#state === "idle") this.#next();
  }

  #abandon(): void {
    this.#script++;
    clearTimeout(this.#resting);
    this.#settlePose();
  }

  #settlePose(): void {
    this.#unposed?.resolve();
    this.#unposed = undefined;
  }

  #next(): void {
    clearTimeout(this.#resting);
    const isDue = !this.#pulls[0] || performance.now() - this.#explainedAt > EXPLANATION_INTERVAL;
    this.#state = "idle";
    if (!this.#isExplained && isDue) this.#explain();
    else if (this.#pulls.length > 0) this.#drag(this.#pulls.shift()?.() ?? []);
    else if (this.#states.length > 0) this.#move(this.#remote.call("choose", this.#states.splice(0)));
    else if (!this.#unposed) this.#audience.busy(false);
    else if (this.#isHeld) this.#resting = window.setTimeout(() => this.#pose(), REST);
    else this.#pose();
  }

  #drag(targets: Targets): void {
    this.#isHeld = targets.length > 0;
    this.#move(this.#remote.call("pull", targets));
  }

  #move(solving: Promise<Answer[]>): void {
    this.#isExplained = false;
    void this.#work(async (tell) => {
      const answers = await solving;
      tell()?.moved(answers, this.#isHeld);
    });
  }

  #explain(): void {
    const pane = this.#pane;
    void this.#work(async (tell) => {
      const explanation = await this.#remote.call("explain", pane);
      [this.#isExplained, this.#explainedAt] = [true, performance.now()];
      tell()?.explained(explanation, pane, this.#isHeld);
    });
  }

  #pose(): void {
    void this.#work(async (tell) => {
      const poses = await this.#remote.call("pose", this.#pane);
      await tell()?.posed(poses);
      if (tell() && this.#pulls.length + this.#states.length === 0) this.#settlePose();
    });
  }

  /** Runs a job, to which `tell` gives the audience for as long as its script is the present one. */
  async #work(job: (tell: () => Audience | undefined) => Promise<void>): Promise<void> {
    const script = this.#script;
    const tell = (): Audience | undefined => (script === this.#script ? this.#audience : undefined);
    this.#state = "working";
    this.#audience.busy(true);
    try {
      await job(tell);
      if (tell()) this.#next();
    } catch (thrown) {
      if (tell()) this.fail(asFault(thrown));
    }
  }
}

import module from "../../generated/playground/hierarchy_playground_bg.wasm";
import type { Calls, Fault, Reply } from "./protocol.js";

/** The bundled text of `worker.ts`. With it and the module inside the script, the page opens from a file too. */
declare const WORKER_SOURCE: string;

const PATIENCE_SECONDS = 10;

/** The worker. It takes one call at a time. */
export class Remote {
  readonly #address = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  #worker: Worker | undefined;
  #settle: ((reply: Reply) => void) | undefined;

  /** Rejects with a {@link Fault}. A call that is still running is given up, with all that the worker holds. */
  call<Name extends keyof Calls>(name: Name, ...parameters: Parameters<Calls[Name]>): Promise<ReturnType<Calls[Name]>> {
    this.#giveUp("a newer script took this one's place");
    this.#worker ??= this.#start();
    this.#worker.postMessage([name, ...parameters]);
    return new Promise((resolve, reject) => {
      const complaint = `the solver was stopped after ${PATIENCE_SECONDS} seconds: this script is too heavy for the page`;
      const watchdog = setTimeout(() => this.#giveUp(complaint), 1000 * PATIENCE_SECONDS);
      this.#settle = (reply) => {
        clearTimeout(watchdog);
        this.#settle = undefined;
        if ("result" in reply) return resolve(reply.result as ReturnType<Calls[Name]>);
        if (reply.isFatal) {
          this.#worker?.terminate();
          this.#worker = undefined;
        }
        reject(reply.fault);
      };
    });
  }

  #giveUp(message: string): void {
    this.#settle?.({ fault: { message, members: [] } satisfies Fault, isFatal: true });
  }

  #start(): Worker {
    const worker = new Worker(this.#address);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => worker === this.#worker && this.#settle?.(data);
    worker.onerror = ({ message }) => worker === this.#worker && this.#giveUp(`the solver cannot run: ${message}`);
    worker.postMessage(module);
    return worker;
  }
}

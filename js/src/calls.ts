// The line to the worker of engine.ts, which starts with the first call.

import { type Call, type FromWorker, IS_NODE, type Reply, type WorkerPort } from "./messages.js";

/** Trouble with a scene, a file or a setting. The message is the one that the program would print. */
export class TesseraError extends Error {
  override name = "TesseraError";
}

export interface Following {
  /** Stops a render after its current subframe. */
  signal?: AbortSignal;
  /** Gets the share that is done, after each of several subframes. What it throws stops the render. */
  onProgress?: (share: number) => void;
}

interface Pending {
  onProgress(share: number): void;
  resolve(reply: Reply): void;
}

function startBrowserWorker(): WorkerPort {
  const worker = new Worker(new URL("./engine.js", import.meta.url), { type: "module" });
  return {
    post: (message) => worker.postMessage(message),
    listen(take, fail) {
      worker.onmessage = (event: MessageEvent<FromWorker>) => take(event.data);
      worker.onerror = (event) => fail(event.message || "its worker could not be started");
    },
    hold: () => undefined,
    end: () => worker.terminate(),
  };
}

export class Engine {
  static #shared?: Promise<Engine>;

  readonly #port: WorkerPort;
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;
  #crash?: string;

  /** After a crash it is a new one. */
  static shared(): Promise<Engine> {
    const start = async (): Promise<Engine> =>
      new Engine(IS_NODE ? (await import("./node/worker.js")).startWorker() : startBrowserWorker());
    return (Engine.#shared ??= start());
  }

  private constructor(port: WorkerPort) {
    this.#port = port;
    port.listen(
      (message) => this.#take(message),
      (error) => this.#take({ crash: `tessera: error: ${String(error)}` }),
    );
    port.hold(false);
  }

  newId(): number {
    return ++this.#lastId;
  }

  #take(message: FromWorker): void {
    if ("progress" in message) return this.#pending.get(message.id)?.onProgress(message.progress);
    if (!("crash" in message)) return this.#pending.get(message.id)?.resolve(message);
    if (this.#crash !== undefined) return;
    this.#crash = message.crash;
    Engine.#shared = undefined;
    this.#port.end();
    for (const [id, { resolve }] of this.#pending)
      resolve({ id, error: message.crash, warnings: [], arrays: [] });
  }

  async call(
    call: Omit<Call, "id">,
    following: Following = {},
    warn?: (text: string) => void,
  ): Promise<Reply> {
    const { signal } = following;
    signal?.throwIfAborted();
    if (this.#crash !== undefined) throw new TesseraError(`${this.#crash}; load the scene again`);
    const id = this.newId();
    const stop = (): void => this.#port.post({ stop: id });
    this.#port.post({ ...call, id });
    this.#port.hold(true);
    signal?.addEventListener("abort", stop);
    const thrown: unknown[] = [];
    function onProgress(share: number): void {
      try {
        if (thrown.length === 0) following.onProgress?.(share);
      } catch (error) {
        thrown.push(error);
        stop();
      }
    }
    const reply = await new Promise<Reply>((resolve) => this.#pending.set(id, { onProgress, resolve }));
    signal?.removeEventListener("abort", stop);
    this.#pending.delete(id);
    this.#port.hold(this.#pending.size > 0);

    for (const warning of reply.warnings) warn?.(warning);
    if (thrown.length > 0) throw thrown[0];
    signal?.throwIfAborted();
    if (reply.error !== undefined) throw new TesseraError(reply.error);
    return reply;
  }
}

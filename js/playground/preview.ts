// Draws the latest of what it is asked for, and drops what was asked meanwhile.

import { type Picture, Scene } from "tessera-render";

export interface Wish {
  /** The scene's path among `files`, and its JSON. */
  path: string;
  text: string;
  files: ReadonlyMap<string, Uint8Array>;
  mapping: string;
  frame: number;
}

export interface Outcome {
  warnings: string[];
  error?: string;
  drawn?: { picture: Picture; frame: number; frames: number; milliseconds: number };
}

export class Preview {
  #next?: Wish;
  #running?: AbortController;
  #loaded?: { wish: Wish; scene: Scene; warnings: string[] };

  constructor(
    private readonly onProgress: (share?: number) => void,
    private readonly onOutcome: (outcome: Outcome) => void,
  ) {}

  request(wish: Wish): void {
    this.#next = wish;
    if (this.#running) this.#running.abort();
    else void this.#run();
  }

  async #run(): Promise<void> {
    for (let wish = this.#next; wish; wish = this.#next) {
      this.#next = undefined;
      this.#running = new AbortController();
      this.onProgress();
      const outcome = await this.#draw(wish, this.#running.signal);
      if (!this.#next) this.onOutcome(outcome);
    }
    this.#running = undefined;
  }

  async #load(wish: Wish): Promise<{ scene: Scene; warnings: string[] }> {
    const old = this.#loaded;
    if (old && (["path", "text", "files", "mapping"] as const).every((key) => old.wish[key] === wish[key]))
      return old;
    this.#loaded = undefined;
    await old?.scene.close();
    const warnings: string[] = [];
    const scene = await Scene.load(wish.path, {
      files: new Map<string, Uint8Array | string>([...wish.files, [wish.path, wish.text]]),
      mapping: wish.mapping || undefined,
      onWarning: (warning) => warnings.push(warning),
    });
    this.#loaded = { wish, scene, warnings };
    return this.#loaded;
  }

  async #draw(wish: Wish, signal: AbortSignal): Promise<Outcome> {
    try {
      const began = performance.now();
      const { scene, warnings } = await this.#load(wish);
      const frame = Math.min(wish.frame, scene.frames - 1);
      const picture = await scene.render(frame, { signal, onProgress: this.onProgress });
      return {
        warnings,
        drawn: { picture, frame, frames: scene.frames, milliseconds: performance.now() - began },
      };
    } catch (error) {
      // After a crash, the scene has to be loaded again.
      if (!signal.aborted) this.#loaded = undefined;
      return { warnings: [], error: error instanceof Error ? error.message : String(error) };
    }
  }
}

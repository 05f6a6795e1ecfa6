import { SceneArrays, toJson } from "./arrays.js";
import { Engine, type Following, TesseraError } from "./calls.js";
import { type SceneFlags, flagsOf } from "./flags.js";
import type { Reply, Request } from "./messages.js";
import { Picture } from "./picture.js";
import { type Bytes, bytesFrom, isBytes, nameFor, pathOf, withPaths } from "./sources.js";

/** A scene or model file's path, or its bytes, or an object with the keys of a scene file. */
export type SceneSource = string | URL | Bytes | object;

export interface LoadOptions extends SceneFlags {
  /** Files in memory, by the paths that the scene names them by. They stand in for those on the disk. */
  files?: Readonly<Record<string, Bytes | string>> | ReadonlyMap<string, Bytes | string>;
  /** For bytes, a file name. Without it their format is guessed. */
  name?: string;
  /** 0 for all cores. It never changes a pixel. */
  threads?: number;
  /** Any file outside this folder is refused. */
  assetRoot?: string | URL;
  /** Gets what was guessed or left out, in place of the console. */
  onWarning?: (message: string) => void;
}

/** The keys of a scene's camera. */
export type Camera = Record<string, unknown>;

export interface RenderOptions extends Following {
  /** From 0. */
  frame?: number;
  /** For this picture alone. The scene's own keys stay unless they conflict. */
  camera?: Camera;
  /** For this picture alone. No model is read again. */
  vars?: Readonly<Record<string, unknown>>;
}

/** The channels of each pixel in turn, top row first, and 0 where nothing is drawn. `id` and `part` are whole. */
export interface Pass {
  width: number;
  height: number;
  channels: number;
  data: Float32Array | Int32Array;
}

export type Passes<Name extends string> = { [Each in Name]: Each extends "color" ? Picture : Pass };

type Drawn = Record<string, { width: number; height: number; channels: number; data: number }>;

const forgotten = new FinalizationRegistry<() => Promise<void>>((close) => void close());

function wholeNumber(value: unknown, name: string): number {
  if (!Number.isInteger(value) || Math.abs(value as number) >= 2 ** 31)
    throw new TypeError(`${name} must be a whole number`);
  return value as number;
}

/** It must not hold the scene, which is closed when nothing does. */
function closerOf(engine: Engine, scene: number): () => Promise<void> {
  // An engine that has crashed holds nothing.
  return () =>
    engine.call({ request: { what: "close", scene }, arrays: [] }).then(
      () => undefined,
      () => undefined,
    );
}

/** A loaded scene or model. Calls wait their turn, and none blocks the event loop. */
export class Scene {
  /** How many there are. They count from 0. */
  readonly frames: number;
  readonly fps: number;
  /** The name of each value of the `part` pass. */
  readonly parts: Readonly<Record<number, string>>;

  readonly #engine: Engine;
  readonly #warn: (message: string) => void;
  #id?: number;

  private constructor(engine: Engine, id: number, warn: (message: string) => void, result: unknown) {
    const { frames, fps, parts } = result as { frames: number; fps: number; parts: string[] };
    [this.#engine, this.#id, this.#warn, this.frames, this.fps] = [engine, id, warn, frames, fps];
    this.parts = Object.fromEntries(parts.map((name, i) => [i + 1, name]));
    forgotten.register(this, closerOf(engine, id), this);
  }

  static async load(given: SceneSource, options: LoadOptions = {}): Promise<Scene> {
    // A promise is an object too, and would be taken for an empty scene.
    const source = await given;
    const { files: named = {}, name, threads = 0, assetRoot, onWarning = console.warn, ...flags } = options;
    const files = new Map<string, Uint8Array>();
    for (const [path, bytes] of named instanceof Map ? named : Object.entries(named))
      files.set(path as string, await bytesFrom(bytes as Bytes, `files["${path}"]`));

    let [path, taken] = [".", new SceneArrays({})];
    const isObject =
      typeof source === "object" && source !== null && !isBytes(source) && !(source instanceof URL);
    if (isObject) {
      taken = new SceneArrays(source);
    } else if (isBytes(source)) {
      const bytes = await bytesFrom(source, "the source");
      path = String(name ?? (source as File).name ?? nameFor(bytes));
      files.set(path.replace(/^.*[\\/]/, ""), bytes);
    } else {
      path = await pathOf(source as string | URL, files, name);
    }

    const engine = await Engine.shared();
    const { text, meshes, textures, arrays } = taken;
    const request = {
      what: "load",
      scene: engine.newId(),
      path,
      isBytes: isBytes(source),
      text: isObject ? text : "",
      flags: flagsOf(await withPaths(flags)),
      meshes,
      textures,
      assetRoot: assetRoot === undefined ? undefined : String((await withPaths({ assetRoot })).assetRoot),
      threads: wholeNumber(threads, "threads"),
    } as const;
    const { result } = await engine.call({ request, arrays, files }, {}, onWarning);
    return new Scene(engine, request.scene, onWarning, result);
  }

  #call(request: Request, following?: Following): Promise<Reply> {
    if (this.#id === undefined) throw new TesseraError("error: the scene is closed");
    return this.#engine.call({ request: { ...request, scene: this.#id }, arrays: [] }, following, this.#warn);
  }

  /** With `passes`, such as `["color", "depth"]`, it gives each under its name. */
  render<Name extends string>(options: RenderOptions & { passes: readonly Name[] }): Promise<Passes<Name>>;
  render<Name extends string>(
    frame: number,
    options: RenderOptions & { passes: readonly Name[] },
  ): Promise<Passes<Name>>;
  render(options?: RenderOptions): Promise<Picture>;
  render(frame: number, options?: RenderOptions): Promise<Picture>;
  async render(
    first?: number | RenderOptions,
    second?: RenderOptions,
  ): Promise<Picture | Record<string, Picture | Pass>> {
    const options: RenderOptions & { passes?: readonly string[] } =
      typeof first === "object" && first !== null ? first : { frame: first ?? 0, ...second };
    const { frame = 0, camera, vars, passes, signal, onProgress, ...unknown } = options;
    if (Object.keys(unknown).length > 0)
      throw new TypeError(
        `render has no option ${Object.keys(unknown).join(", ")}; the program's flags go to Scene.load`,
      );
    if (passes !== undefined && !Array.isArray(passes))
      throw new TypeError('passes must be a list, such as ["depth"]');
    const { result, arrays } = await this.#call(
      {
        what: "render",
        frame: wholeNumber(frame, "frame"),
        camera: camera ? toJson(camera) : "",
        flags: flagsOf({ vars }),
        passes: passes?.map(String) ?? ["color"],
      },
      { signal, onProgress },
    );

    const drawn: Record<string, Picture | Pass> = {};
    for (const [name, { width, height, channels, data, ...origin }] of Object.entries(result as Drawn)) {
      if (name === "color") {
        drawn[name] = new Picture(width, height, new Uint8ClampedArray(arrays[data]!), origin);
      } else {
        const values = new Float32Array(arrays[data]!);
        drawn[name] = {
          width,
          height,
          channels,
          data: name === "id" || name === "part" ? Int32Array.from(values) : values,
        };
      }
    }
    return passes ? drawn : (drawn.color as Picture);
  }

  /** The lowest and the highest x, y and z of the objects at frame 0, if there are any. */
  async bounds(): Promise<[number[], number[]] | undefined> {
    const numbers = (await this.#call({ what: "bounds" })).result as number[];
    return numbers.length > 0 ? [numbers.slice(0, 3), numbers.slice(3)] : undefined;
  }

  /** That frame's camera as `render` takes it: a `matrix`, and `intrinsics` or else `projection` and `height`. */
  async camera(frame = 0): Promise<Camera> {
    return (await this.#call({ what: "camera", frame: wholeNumber(frame, "frame") })).result as Camera;
  }

  /** Frees its memory now. The garbage collector does so too, but does not know how much that is. */
  async close(): Promise<void> {
    const id = this.#id;
    this.#id = undefined;
    if (forgotten.unregister(this)) await closerOf(this.#engine, id!)();
  }
}

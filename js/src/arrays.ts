// Takes the typed arrays out of a scene, so that they need not pass through JSON.

import { describe, isPixels } from "./picture.js";

const MESH_KEYS = ["vertices", "faces", "normals", "uvs", "colors"];

type Keys = Record<string, unknown>;

/** `JSON.stringify`, but a typed array is a list, and a number that JSON lacks is an error. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (key, item: unknown) => {
    if (typeof item === "number" && !Number.isFinite(item)) throw new TypeError(`"${key}" cannot be ${item}`);
    return ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item;
  });
}

/** `text` is the scene with a name in place of each such mesh and texture, which the others describe. */
export class SceneArrays {
  readonly text: string;
  readonly meshes: Keys = {};
  readonly textures: Keys = {};
  readonly arrays: ArrayBufferView[] = [];
  // One picture that is used twice is one texture.
  readonly #names = new Map<object, string>();

  constructor(scene: object) {
    this.text = toJson(this.#without(scene, ""));
  }

  #mesh(mesh: Keys, place: string): Keys {
    if (!mesh.vertices || "file" in mesh)
      throw new TypeError(`${place} has arrays, so it needs "vertices" and no "file"`);
    const flat = (key: string): number[] | Float64Array =>
      Array.isArray(mesh[key]) ? (mesh[key] as number[]).flat() : ((mesh[key] ?? []) as Float64Array);
    const keep = (array: ArrayBufferView): number => this.arrays.push(array) - 1;
    const [given, count] = [flat("colors"), flat("vertices").length / 3];
    const full = given instanceof Uint8Array || given instanceof Uint8ClampedArray ? 255 : 1;
    const colors =
      given.length !== 3 * count
        ? Float64Array.from(given, (value) => value / full)
        : Float64Array.from({ length: 4 * count }, (_, i) => (i % 4 === 3 ? 1 : given[i - (i >> 2)]! / full));
    if (!flat("faces").every(Number.isInteger)) throw new TypeError(`${place}/faces must be whole numbers`);
    return {
      ...Object.fromEntries(
        ["vertices", "normals", "uvs"].map((key) => [key, keep(Float64Array.from(flat(key)))]),
      ),
      faces: keep(BigInt64Array.from(flat("faces"), BigInt)),
      colors: keep(colors),
    };
  }

  #without(value: unknown, place: string): unknown {
    if (isPixels(value)) {
      const name = this.#names.get(value) ?? place;
      if (name === place) this.textures[name] = describe(value, this.arrays, place);
      this.#names.set(value, name);
      return place.endsWith("/file") ? name : { file: name };
    }
    if (Array.isArray(value))
      return /\/(objects|children)$/.test(place)
        ? value.map((item, i) => this.#without(item, `${place}/${i}`))
        : value;
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
    let entries = Object.entries(value);
    if (
      (value as Keys).type === "mesh" &&
      entries.some(([key, item]) => MESH_KEYS.includes(key) && ArrayBuffer.isView(item))
    ) {
      this.meshes[place] = this.#mesh(value as Keys, place);
      entries = [["file", place], ...entries.filter(([key]) => !MESH_KEYS.includes(key))];
    }
    return Object.fromEntries(entries.map(([key, item]) => [key, this.#without(item, `${place}/${key}`)]));
  }
}

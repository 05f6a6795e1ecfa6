// Files as a caller gives them.

import { TesseraError } from "./calls.js";
import { plainPath } from "./host.js";
import { IS_NODE } from "./messages.js";

export type Bytes = ArrayBuffer | ArrayBufferView | Blob;

export function isBytes(value: unknown): value is Bytes {
  return value instanceof ArrayBuffer || ArrayBuffer.isView(value) || value instanceof Blob;
}

export async function bytesFrom(value: Bytes | string, place: string): Promise<Uint8Array> {
  if (typeof value === "string") return new TextEncoder().encode(value);
  if (!isBytes(value)) throw new TypeError(`${place} must be bytes or text`);
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return new Uint8Array(value instanceof Blob ? await value.arrayBuffer() : value);
}

/** A browser fetches the file into `files`, under `name` or else its own. */
export async function pathOf(
  source: string | URL,
  files: Map<string, Uint8Array>,
  name?: string,
): Promise<string> {
  if (typeof source !== "string" && !(source instanceof URL))
    throw new TypeError("expected a path, a URL or bytes");
  const isGiven = [...files.keys()].some((file) => plainPath("/", file) === plainPath("/", String(source)));
  if (typeof source === "string" && (IS_NODE || isGiven)) return source;
  if (IS_NODE) return (await import("./node/worker.js")).fileURLToPath(source);
  const response = await fetch(source);
  if (!response.ok)
    throw new TesseraError(`${String(source)}: error: cannot fetch the file: status ${response.status}`);
  const path = name ?? decodeURIComponent(new URL(response.url).pathname.split("/").pop()!);
  const bytes = new Uint8Array(await response.arrayBuffer());
  const named = name === undefined && !path.includes(".") ? nameFor(bytes) : path;
  files.set(named, bytes);
  return named;
}

/** With a path in place of each URL of a file. */
export async function withPaths(options: Record<string, unknown>): Promise<Record<string, unknown>> {
  const entries = Object.entries(options).map(async ([key, value]) => {
    if (!(value instanceof URL)) return [key, value];
    if (!IS_NODE) throw new TypeError(`${key} cannot be a URL here; give its bytes in files`);
    return [key, await pathOf(value, new Map())];
  });
  return Object.fromEntries(await Promise.all(entries));
}

/** A name whose extension tells the program what the bytes are. */
export function nameFor(bytes: Uint8Array): string {
  const start = new TextDecoder().decode(bytes.slice(0, 1 << 12)).trimStart();
  const triangles =
    bytes.length >= 84 ? new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true) : -1;
  if (bytes.length === 84 + 50 * triangles && !start.startsWith("glTF")) return "model.stl";
  if (/^(\{|\/[/*])/.test(start))
    return /"asset"\s*:\s*\{/.test(new TextDecoder().decode(bytes.slice())) ? "model.gltf" : "scene.json";
  const signs = {
    glb: /^glTF/,
    ply: /^ply\s/,
    "3mf": /^PK/,
    fbx: /^(Kaydara FBX|; FBX)/,
    stl: /^solid\b/,
    off: /^[A-Z4]*OFF\b/,
    step: /^ISO-10303/,
    dae: /<COLLADA/,
    obj: /^(v|o|g|mtllib)\s/m,
  };
  const [extension] = Object.entries(signs).find(([, sign]) => sign.test(start)) ?? [];
  if (!extension)
    throw new TesseraError('error: cannot tell what the bytes are; give a name, such as {name: "chair.obj"}');
  return `model.${extension}`;
}

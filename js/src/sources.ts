// Files as a caller gives them.

import { TesseraError } from "./calls.js";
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
  if (typeof source === "string" && (IS_NODE || files.has(source))) return source;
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
    obj: /^(v|o|g|mtllib)\s|^#/m,
  };
  const [extension] = Object.entries(signs).find(([, sign]) => sign.test(start)) ?? [];
  if (!extension)
    throw new TesseraError('error: cannot tell what the bytes are; give a name, such as {name: "chair.obj"}');
  return `model.${extension}`;
}

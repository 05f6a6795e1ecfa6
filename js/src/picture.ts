import { Engine } from "./calls.js";
import { type Bytes, bytesFrom, isBytes, pathOf } from "./sources.js";

/** As `ImageData`: red, green, blue and alpha of each pixel, top row first, in sRGB with straight alpha. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray | Uint8Array;
}

export type PictureFormat = "png" | "jpg" | "jpeg" | "webp" | "bmp" | "tga";

export function isPixels(value: unknown): value is Pixels {
  return typeof value === "object" && value !== null && ArrayBuffer.isView((value as Pixels).data);
}

/** What a request holds for a picture. Its bytes join `arrays`. */
export function describe({ width, height, data }: Pixels, arrays: ArrayBufferView[], place: string): object {
  const isWhole =
    Number.isInteger(width) && Number.isInteger(height) && width > 0 && data.length === 4 * width * height;
  if (!isWhole || data.length === 0 || data.BYTES_PER_ELEMENT !== 1)
    throw new TypeError(`${place} must have 4 bytes of data for each of its width × height pixels`);
  return { width, height, data: arrays.push(data) - 1 };
}

export class Picture implements Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8ClampedArray<ArrayBuffer>;
  readonly #origin: { opaque?: boolean; revision?: number };

  constructor(width: number, height: number, data: Uint8ClampedArray<ArrayBuffer>, origin = {}) {
    [this.width, this.height, this.data, this.#origin] = [width, height, data, origin];
  }

  /** The bytes of a file. `quality`, from 1 to 100, is for JPEG, and makes a WebP lossy. */
  async encode(
    format: PictureFormat = "png",
    { quality }: { quality?: number } = {},
  ): Promise<Uint8Array<ArrayBuffer>> {
    if (quality !== undefined && !(Number.isInteger(quality) && quality >= 1 && quality <= 100))
      throw new RangeError("quality must be a whole number from 1 to 100");
    const arrays: ArrayBufferView[] = [];
    const picture = { ...this.#origin, ...describe(this, arrays, "a picture") };
    const engine = await Engine.shared();
    const reply = await engine.call({
      request: { what: "encode", picture, format: String(format), quality },
      arrays,
    });
    return new Uint8Array(reply.arrays[0]!);
  }
}

export interface CompareOptions {
  /** In 8-bit levels, per channel. */
  tolerance?: number;
  /** A perceived difference in colour, from 0 to 1. */
  threshold?: number;
  ignoreAntialiasing?: boolean;
}

export interface Comparison {
  /** 0 if the pictures match. Pictures of different sizes never do. */
  differentPixels: number;
  /** In any one channel, in 8-bit levels. */
  maxDifference: number;
  /** In decibels, and infinite for equal pictures. */
  psnr: number;
  sameSize: boolean;
}

/** Pixels, a file's bytes, or its path. In a browser a path is a URL, and is fetched. */
export type PictureSource = Pixels | Bytes | string | URL;

/** Compares two pictures as `tessera compare` does. By default it is exact. */
export async function compare(
  expected: PictureSource,
  actual: PictureSource,
  options: CompareOptions = {},
): Promise<Comparison> {
  const { tolerance = 0, threshold, ignoreAntialiasing = false, ...unknown } = options;
  if (Object.keys(unknown).length > 0)
    throw new TypeError(`compare has no option ${Object.keys(unknown).join(", ")}`);
  if (
    !Number.isInteger(tolerance) ||
    !Number.isFinite(threshold ?? 0) ||
    typeof ignoreAntialiasing !== "boolean"
  )
    throw new TypeError(
      "tolerance is a whole number, threshold a number, and ignoreAntialiasing true or false",
    );
  const arrays: ArrayBufferView[] = [];
  const files = new Map<string, Uint8Array>();
  async function side(source: PictureSource, name: string): Promise<object> {
    if (isPixels(source)) return describe(source, arrays, name);
    if (!isBytes(source)) return { path: await pathOf(source, files, name) };
    files.set(name, await bytesFrom(source, name));
    return { path: name };
  }
  const sides = {
    expected: await side(expected, "the expected picture"),
    actual: await side(actual, "the actual picture"),
  };
  const request = { what: "compare", ...sides, tolerance, threshold, ignoreAntialiasing } as const;
  const result = (await (await Engine.shared()).call({ request, arrays, files })).result as Comparison;
  return { ...result, psnr: result.psnr ?? Infinity };
}

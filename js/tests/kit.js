import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = path.join(ROOT, "js/dist/command.js");

/** A folder that lasts as long as the test. */
export function scratch(context) {
  const folder = fs.mkdtempSync(path.join(tmpdir(), "tessera-test-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  return folder;
}

/** One frame's pixels, from the native program. */
export function nativePixels(...words) {
  const raw = ["render", ...words, "-q", "-o", "-", "--format", "raw"];
  return new Uint8ClampedArray(execFileSync(path.join(ROOT, "build/tessera"), raw, { maxBuffer: 1 << 28 }));
}

export const pixelAt = ({ width, data }, x, y) => [
  ...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1)),
];

/** 8×4 pixels of blue, with the material over the left half. */
export const halfCovered = (material, more = {}) => ({
  image: { width: 8, height: 4, background: "#00f" },
  objects: [
    {
      type: "quad",
      space: "screen",
      corners: [
        [0, 0],
        [4, 0],
        [4, 4],
        [0, 4],
      ],
      material,
    },
  ],
  ...more,
});

export const TRIANGLE_OBJ = "v 0 0 0\nv 2 0 0\nv 0 1 0\nf 1 2 3\n";

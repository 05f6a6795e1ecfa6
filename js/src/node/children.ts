// Other programs, as core/base/system/wasm/child.cpp starts them.

import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import type { Readable, Writable } from "node:stream";

import { type OpenFile, fail, fill } from "../host.js";

export interface Child {
  input: OpenFile;
  output: OpenFile;
  kill(): void;
  /** Its status, and the signal that ended it or 0. */
  ending: Promise<[number, number]>;
}

/** Windows itself would look in the current folder first. */
function foundInPath(name: string): string {
  if (process.platform !== "win32" || isAbsolute(name)) return name;
  const places = (process.env.PATH ?? "")
    .split(delimiter)
    .filter(isAbsolute)
    .map((folder) => join(folder, `${name}.exe`));
  return places.find(existsSync) ?? fail("ENOENT");
}

function writerTo(stream: Writable): OpenFile {
  stream.on("error", () => undefined);
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => {
        stream.write(bytes, (error) =>
          error ? reject(Object.assign(error, { code: "EPIPE" })) : resolve(bytes.length),
        );
      }),
    close: () => stream.end(),
  };
}

function readerOf(stream: Readable): OpenFile {
  // Node drops what a program that has ended wrote, unless somebody is listening by then.
  stream.on("readable", () => undefined);
  const chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
  let left: Uint8Array = new Uint8Array();
  return {
    async read(bytes) {
      if (left.length === 0) left = (await chunks.next()).value ?? left;
      const count = fill(bytes, left);
      left = left.subarray(count);
      return count;
    },
    close: () => stream.destroy(),
  };
}

/** The program gets the descriptors `more` as its 2 and 3. */
export async function startChild([name, ...words]: string[], more: number[]): Promise<Child> {
  const child: ChildProcess = spawn(foundInPath(name!), words, {
    stdio: ["pipe", "pipe", ...more],
    windowsHide: true,
  });
  const ending = new Promise<[number, number]>((resolve) => {
    child.on("exit", (status, signal) => resolve([status ?? 0, signal ? constants.signals[signal] : 0]));
  });
  await new Promise((resolve, reject) => child.on("spawn", resolve).on("error", reject));
  return {
    input: writerTo(child.stdin!),
    output: readerOf(child.stdout!),
    kill: () => child.kill("SIGKILL"),
    ending,
  };
}

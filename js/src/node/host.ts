// The system under Node: its disk, its streams and other programs.

import type * as Fs from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism, tmpdir } from "node:os";

import * as base from "../host.js";
import type { Child } from "./children.js";
import { toPosix, toWindows } from "./paths.js";

// An import of node:fs would load its streams and promises too, at every start.
const require = createRequire(import.meta.url);
const fs = require("node:fs") as typeof Fs;

const IS_WINDOWS = process.platform === "win32";
const SHARED_FILE = "/dev/fd/3";

const factsOf = (all: Fs.BigIntStats): base.Facts => [
  all.dev,
  all.ino,
  all.mode,
  all.nlink,
  all.size,
  all.mtimeNs,
  all.ctimeNs,
];

function systemPath(path: Uint8Array): string | Buffer {
  return IS_WINDOWS ? toWindows(base.textOf(path)) : Buffer.from(path);
}

type Done = (error: NodeJS.ErrnoException | null, count: number) => void;

/** For a pipe or a terminal, which may take any time, and which another program may have set not to wait. */
function patiently(call: (done: Done) => void): Promise<number> {
  return new Promise((resolve, reject) => {
    const done: Done = (error, count) => {
      if (error?.code === "EAGAIN") setTimeout(call, 1, done);
      else if (error) reject(error.code === "EOF" ? Object.assign(error, { code: "EPIPE" }) : error);
      else resolve(count);
    };
    call(done);
  });
}

/** Windows has none for some streams. */
function statusOf(number: number): Fs.Stats | undefined {
  try {
    return fs.fstatSync(number);
  } catch {
    return undefined;
  }
}

function systemFile(number: number): base.OpenFile {
  const isRegular = statusOf(number)?.isFile();
  // Node takes at most 2 GB at once.
  const size = (bytes: Uint8Array): number => Math.min(bytes.length, 1 << 30);
  return {
    read: (bytes, offset) =>
      isRegular
        ? fs.readSync(number, bytes, 0, size(bytes), offset)
        : patiently((done) => fs.read(number, bytes, 0, size(bytes), offset, done)),
    write: (bytes) =>
      isRegular
        ? fs.writeSync(number, bytes, 0, size(bytes))
        : patiently((done) => fs.write(number, bytes, 0, size(bytes), null, done)),
    facts: () => factsOf(fs.fstatSync(number, { bigint: true })),
  };
}

export class NodeHost extends base.Host {
  override readonly commitsMemoryLazily = !IS_WINDOWS;
  override readonly hasThreads = true;
  readonly #paths = new Map<number, string | Buffer>();
  readonly #children = new Map<number, Child>();
  #lastChild = 0;

  constructor() {
    super();
    for (const number of [0, 1, 2]) this.keep(this.#stream(number), number);
  }

  #stream(number: number): base.OpenFile {
    const file = systemFile(number);
    if (!IS_WINDOWS || number === 0 || !this.#terminal(number)) return file;
    // A console takes UTF-8 and colours only through Node's own stream.
    return { ...file, write: (bytes) => (this.#terminal(number)!.write(base.textOf(bytes)), bytes.length) };
  }

  #terminal(number: number): NodeJS.WriteStream | undefined {
    if ((number !== 1 && number !== 2) || !statusOf(number)?.isCharacterDevice()) return undefined;
    const stream = number === 1 ? process.stdout : process.stderr;
    return stream.isTTY ? stream : undefined;
  }

  override async compile(url: URL): Promise<WebAssembly.Module> {
    return new WebAssembly.Module(fs.readFileSync(url));
  }
  override folder(): string {
    return this.posixPath(process.cwd());
  }
  override cores(): number {
    return availableParallelism();
  }
  override isWindows(): boolean {
    return IS_WINDOWS;
  }
  override programFile(): string {
    return this.posixPath(fs.realpathSync(new URL("../command.js", import.meta.url)));
  }
  override temporaryFolder(): string {
    return this.posixPath(tmpdir());
  }
  override terminalWidth(file: number): number {
    return this.#terminal(file)?.columns ?? base.fail("ENOTTY");
  }
  override posixPath(path: string): string {
    return IS_WINDOWS ? toPosix(path) : path;
  }

  protected override factsOnDisk(path: Uint8Array, followsLink: boolean): base.Facts {
    return factsOf((followsLink ? fs.statSync : fs.lstatSync)(systemPath(path), { bigint: true }));
  }

  protected override namesOnDisk(path: Uint8Array): Uint8Array[] {
    return fs.readdirSync(systemPath(path), "buffer");
  }

  protected override linkOnDisk(path: Uint8Array): Uint8Array {
    const name = systemPath(path);
    // Windows has its own error for a file that is no link.
    if (!fs.lstatSync(name).isSymbolicLink()) base.fail("EINVAL");
    return IS_WINDOWS ? base.bytesOf(toPosix(fs.readlinkSync(name))) : fs.readlinkSync(name, "buffer");
  }

  protected override openOnDisk(path: Uint8Array, flags: number, mode: number): number | Promise<number> {
    const names = ["O_WRONLY", "O_RDWR", "O_CREAT", "O_EXCL", "O_NOFOLLOW", "O_NONBLOCK"] as const;
    const own = names.reduce((all, name) => (flags & base[name] ? all | fs.constants[name] : all), 0);
    const name = systemPath(path);
    const keep = (number: number): number => {
      this.#paths.set(number, name);
      return this.keep(
        { ...systemFile(number), close: () => (this.#paths.delete(number), fs.closeSync(number)) },
        number,
      );
    };
    // Opening a named pipe waits for its reader.
    return flags & base.O_WRONLY
      ? patiently((done) => fs.open(name, own, mode, done)).then(keep)
      : keep(fs.openSync(name, own, mode));
  }

  access(path: Uint8Array, mode: number): void {
    fs.accessSync(systemPath(path), mode);
  }
  mkdir(path: Uint8Array, mode: number): void {
    fs.mkdirSync(systemPath(path), mode);
  }
  rmdir(path: Uint8Array): void {
    fs.rmdirSync(systemPath(path));
  }
  rename(from: Uint8Array, to: Uint8Array): void {
    fs.renameSync(systemPath(from), systemPath(to));
  }
  fchmod(file: number, mode: number): void {
    fs.fchmodSync(file, mode);
  }
  ftruncate(file: number, size: number): void {
    fs.ftruncateSync(file, size);
  }
  dup(file: number): number {
    return this.keep({ ...this.#stream(file), descriptor: file });
  }

  unlink(path: Uint8Array): void {
    // Only Linux says so itself.
    if (fs.lstatSync(systemPath(path)).isDirectory()) base.fail("EISDIR");
    fs.unlinkSync(systemPath(path));
  }

  override obstacleToProgram(words: Uint8Array): string {
    const isInMemory = (word: string): boolean => this.files.has(base.plainPath(this.folder(), word));
    return base.textOf(words).split("\0").some(isInMemory)
      ? "it cannot read a file in memory; give its path"
      : "";
  }

  async spawn(list: Uint8Array, errors: number, shared: number, pipes: Uint8Array): Promise<number> {
    let words = base.textOf(list).split("\0").slice(0, -1);
    if (IS_WINDOWS) {
      words = words
        .map((word) => (word === SHARED_FILE ? String(this.#paths.get(shared)) : word))
        .map((word) => word.replace(/^(file:)?\/(?=[A-Za-z]:\/)/, "$1"));
    }
    const more = shared < 0 || IS_WINDOWS ? [errors] : [errors, this.opened(shared).descriptor ?? shared];
    const child = await (await import("./children.js")).startChild(words, more);
    base.fill(pipes, Int32Array.of(this.keep(child.input), this.keep(child.output)));
    this.#children.set(++this.#lastChild, child);
    return this.#lastChild;
  }

  async reap(id: number, ending: Uint8Array): Promise<void> {
    base.fill(ending, Float64Array.from(await this.#children.get(id)!.ending));
    this.#children.delete(id);
  }

  kill(id: number): void {
    this.#children.get(id)?.kill();
  }

  /** For an end that the program does not come to by itself. */
  tidyUp(): void {
    for (const child of this.#children.values()) child.kill();
    for (const path of this.#paths.values()) {
      if (/(\.tessera-draft|[\\/]tessera-[0-9a-f]{16})$/.test(String(path))) fs.rmSync(path, { force: true });
    }
  }
}

// The system, as the WebAssembly sees it: see core/base/system/wasm. This one is a browser's, which has only
// files in memory. Bytes that a method gets are the WebAssembly's own, and last until it answers.

export type Answer = number | boolean | string | Uint8Array | void;

/** Device, inode, mode, links, size, and the times of the last write and the last change, in nanoseconds. */
export type Facts = bigint[];

export interface OpenFile {
  /** At its own position if `offset` is negative. */
  read?(bytes: Uint8Array, offset: number): number | Promise<number>;
  write?(bytes: Uint8Array): number | Promise<number>;
  facts?(): Facts;
  close?(): void;
  /** The system's number for it, if that is another. */
  descriptor?: number;
  /** Of a folder, those that have not been listed yet. */
  names?: Uint8Array[];
}

// The flags of `open`, as in the C library.
export const O_WRONLY = 1,
  O_RDWR = 2,
  O_CREAT = 0o100,
  O_EXCL = 0o200,
  O_DIRECTORY = 0o200000,
  O_NOFOLLOW = 0o400000;
export const O_NONBLOCK = 0o4000;

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];
export const bytesOf = (text: string): Uint8Array => encoder.encode(text);
// Browsers decode no shared memory.
export const textOf = (bytes: Uint8Array): string => decoder.decode(bytes.slice());

/** `code` is the name of an errno. */
export function fail(code: string): never {
  throw Object.assign(new Error(code), { code });
}

/** Copies as many as fit, and returns their number. */
export function fill(target: Uint8Array, source: ArrayBufferView): number {
  const count = Math.min(target.length, source.byteLength);
  target.set(new Uint8Array(source.buffer, source.byteOffset, count));
  return count;
}

/** Absolute, and without `.` and `..`. */
export function plainPath(folder: string, path: string): string {
  const parts: string[] = [];
  for (const part of (path.startsWith("/") ? path : `${folder}/${path}`).split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return `/${parts.join("/")}`;
}

export class Host {
  readonly commitsMemoryLazily: boolean = false;
  readonly hasThreads: boolean = globalThis.crossOriginIsolated;
  /** By absolute path. They stand in for the disk's. */
  files: ReadonlyMap<string, Uint8Array> = new Map();

  readonly #open = new Map<number, OpenFile>();
  // Above the numbers of the system's own descriptors.
  #lastNumber = 1 << 24;
  readonly #inodes = new Map<string, bigint>();

  async compile(url: URL): Promise<WebAssembly.Module> {
    // Not by streaming, which needs a host that knows the file's type.
    const response = await fetch(url);
    if (!response.ok) throw new Error(`cannot fetch ${url.href}: status ${response.status}`);
    return WebAssembly.compile(await response.arrayBuffer());
  }

  /** The folder that relative paths start from. */
  folder(): string {
    return "/";
  }
  /** A path of the user's, as the WebAssembly takes it. */
  posixPath(path: string): string {
    return path;
  }
  cores(): number {
    return this.hasThreads ? navigator.hardwareConcurrency : 1;
  }
  isWindows(): boolean {
    return false;
  }
  programFile(): string {
    return "/tessera";
  }
  temporaryFolder(): string {
    return "/";
  }
  terminalWidth(_file: number): number {
    return fail("ENOTTY");
  }
  currentFolder(_path: Uint8Array, text: Uint8Array): number {
    return fill(text, bytesOf(this.folder()));
  }

  protected factsOnDisk(_path: Uint8Array, _followsLink: boolean): Facts {
    return fail("ENOENT");
  }
  protected namesOnDisk(_path: Uint8Array): Uint8Array[] {
    return fail("ENOENT");
  }
  protected linkOnDisk(_path: Uint8Array): Uint8Array {
    return fail("ENOENT");
  }
  protected openOnDisk(_path: Uint8Array, flags: number, _mode: number): number | Promise<number> {
    // A new file is only asked for on the way to another program, which then says that it cannot be started.
    return flags & O_CREAT ? this.keep({}) : fail("ENOENT");
  }

  /** Why a program cannot be started with these words, each ended by a zero. Empty if it can. */
  obstacleToProgram(_words: Uint8Array): string {
    return "a browser starts no other program; convert the model to glTF";
  }

  keep(file: OpenFile, number: number = ++this.#lastNumber): number {
    this.#open.set(number, file);
    return number;
  }

  protected opened(number: number): OpenFile {
    return this.#open.get(number) ?? fail("EBADF");
  }

  #inMemory(path: Uint8Array): { file?: Uint8Array; names: string[]; facts?: Facts } {
    if (this.files.size === 0 && this.folder() !== "/") return { names: [] };
    const plain = plainPath(this.folder(), textOf(path));
    const [file, start] = [this.files.get(plain), plain.replace(/\/?$/, "/")];
    const below = file ? [] : [...this.files.keys()].filter((name) => name.startsWith(start));
    if (!file && below.length === 0 && plain !== "/") return { names: [] };
    if (!this.#inodes.has(plain)) this.#inodes.set(plain, BigInt(this.#inodes.size + 1));
    return {
      file,
      names: below.map((name) => name.slice(start.length).split("/")[0]!),
      facts: [
        0n,
        this.#inodes.get(plain)!,
        file ? 0o100444n : 0o40555n,
        1n,
        BigInt(file?.length ?? 0),
        0n,
        0n,
      ],
    };
  }

  /** A file in memory hides the disk's. A folder in memory serves where the disk has none. */
  #either<T>(path: Uint8Array, onDisk: () => T, inMemory: (facts: Facts) => T): T {
    const { file, facts } = this.#inMemory(path);
    try {
      if (!file) return onDisk();
    } catch (error) {
      if (!facts) throw error;
    }
    return inMemory(facts!);
  }

  #putFacts(facts: Facts, bytes: Uint8Array): void {
    fill(bytes, BigInt64Array.from(facts));
  }

  stat(path: Uint8Array, facts: Uint8Array, followsLink = true): void {
    this.#putFacts(
      this.#either(
        path,
        () => this.factsOnDisk(path, followsLink),
        (known) => known,
      ),
      facts,
    );
  }

  lstat(path: Uint8Array, facts: Uint8Array): void {
    this.stat(path, facts, false);
  }

  fstat(file: number, facts: Uint8Array): void {
    this.#putFacts(this.opened(file).facts?.() ?? fail("EBADF"), facts);
  }

  readlink(path: Uint8Array, text: Uint8Array): number {
    return fill(
      text,
      this.#either(
        path,
        () => this.linkOnDisk(path),
        () => fail("EINVAL"),
      ),
    );
  }

  open(path: Uint8Array, flags: number, mode: number): number | Promise<number> {
    const { file, names, facts } = this.#inMemory(path);
    if (flags & O_DIRECTORY) {
      const onDisk = this.#either(
        path,
        () => this.namesOnDisk(path),
        () => (file ? fail("ENOTDIR") : []),
      );
      const more = new Set(names);
      if (more.size > 0) for (const name of onDisk) more.delete(textOf(name));
      return this.keep({ names: [...onDisk, ...[...more].map(bytesOf)] });
    }
    const read = (bytes: Uint8Array, offset: number): number =>
      file ? fill(bytes, file.subarray(offset)) : 0;
    return this.#either(
      path,
      () => this.openOnDisk(path, flags, mode),
      () => this.keep({ read, facts: () => facts! }),
    );
  }

  nextName(folder: number, text: Uint8Array): number {
    const name = this.opened(folder).names?.pop();
    return name ? fill(text, name) : 0;
  }

  read(file: number, bytes: Uint8Array, offset: number): number | Promise<number> {
    return this.opened(file).read?.(bytes, offset) ?? fail("EBADF");
  }

  write(file: number, bytes: Uint8Array): number | Promise<number> {
    return this.opened(file).write?.(bytes) ?? fail("EBADF");
  }

  close(number: number): void {
    const file = this.opened(number);
    this.#open.delete(number);
    file.close?.();
  }
}

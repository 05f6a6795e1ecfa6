// Starts the WebAssembly, and carries the calls of core/base/system/wasm/host.hpp to a host.

import { type Answer, type Host, bytesOf, textOf } from "./host.js";
import load, { type Program } from "./tessera.js";

const PAGES_IN_MB = 16;

function reserveMemory(startsWhole: boolean): WebAssembly.Memory {
  // Untouched pages cost nothing, and memory that never grows needs no word between threads. A phone may refuse
  // so many addresses. The C library cannot count a full 4096 MB.
  const sizes = [...(startsWhole ? [[4095, 4095]] : []), [256, 4095], [64, 1024]] as [number, number][];
  for (const [initial, maximum] of sizes) {
    try {
      return new WebAssembly.Memory({
        initial: initial * PAGES_IN_MB,
        maximum: maximum * PAGES_IN_MB,
        shared: true,
      });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw new Error("out of memory: WebAssembly could not reserve its addresses");
}

/** `methods` are looked up before the host's own. */
export async function startProgram(host: Host, methods: object): Promise<Program> {
  const memory = reserveMemory(host.commitsMemoryLazily);

  function bufferTo(end: number): ArrayBufferLike {
    // Another thread may have made it larger than this one knows.
    if (end > memory.buffer.byteLength) memory.grow(0);
    return memory.buffer;
  }

  // An Argument and an Answer both start with a double and a pointer, and take 16 bytes.
  const recordAt = (address: number): DataView => new DataView(bufferTo(address + 16), address, 16);

  function argumentAt(address: number): number | Uint8Array {
    const record = recordAt(address);
    const [number, bytes] = [record.getFloat64(0, true), record.getUint32(8, true)];
    return bytes === 0 ? number : new Uint8Array(bufferTo(bytes + number), bytes, number);
  }

  function answerAt(address: number, value: Answer): void {
    const record = recordAt(address);
    const bytes = typeof value === "string" ? bytesOf(value) : value;
    if (bytes instanceof Uint8Array) {
      const copy = program._malloc(bytes.length + 1) >>> 0;
      if (copy !== 0) new Uint8Array(bufferTo(copy + bytes.length)).set(bytes, copy);
      record.setUint32(8, copy, true);
    }
    record.setFloat64(0, bytes instanceof Uint8Array ? bytes.length : Number(bytes ?? 0), true);
    const isThere = new Int32Array(record.buffer, address + 12, 1);
    Atomics.store(isThere, 0, 1);
    Atomics.notify(isThere, 0);
  }

  function answerCall(method: number, list: number, count: number, answer: number): void {
    const succeed = (value: Answer): void => answerAt(answer >>> 0, value);
    const fail = (error: unknown): void =>
      succeed(
        -(program.ERRNO_CODES[(error as { code?: string }).code ?? ""] ?? program.ERRNO_CODES.EIO ?? 1),
      );
    const name = textOf(argumentAt(method >>> 0) as Uint8Array);
    const values = Array.from({ length: count }, (_, i) => argumentAt((list >>> 0) + 16 * i));
    const owner = (name in methods ? methods : host) as Record<
      string,
      (...all: unknown[]) => Answer | Promise<Answer>
    >;
    try {
      const value = owner[name]!(...values);
      if (value instanceof Promise) value.then(succeed, fail);
      else succeed(value);
    } catch (error) {
      fail(error);
    }
  }

  const module = await host.compile(new URL("./tessera.wasm", import.meta.url));
  const program: Program = await new Promise((resolve, reject) => {
    load({
      wasmMemory: memory,
      instantiateWasm: (imports, receive) =>
        void WebAssembly.instantiate(module, imports).then((instance) => receive(instance, module), reject),
      noExitRuntime: true,
      // What it would print comes as an exception too.
      printErr: () => undefined,
      answerCall,
    }).then(resolve, reject);
  });
  return program;
}

/** The message for a failure that ends the WebAssembly. */
export function crashText(error: unknown): string {
  const cause =
    error instanceof Error || (typeof error === "object" && error && "message" in error)
      ? String(error.message)
      : String(error);
  return /out of memory|bad_alloc|OOM/.test(cause)
    ? "tessera: error: out of memory: WebAssembly has 4 GB; try a smaller picture, or the native program"
    : `tessera: error: the WebAssembly stopped: ${cause}`;
}

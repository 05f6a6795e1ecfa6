// The loader that Emscripten makes beside tessera.wasm.

export interface Settings {
  wasmMemory: WebAssembly.Memory;
  instantiateWasm(
    imports: WebAssembly.Imports,
    receive: (instance: WebAssembly.Instance, module: WebAssembly.Module) => void,
  ): void;
  noExitRuntime: boolean;
  printErr(text: string): void;
  answerCall(method: number, list: number, count: number, answer: number): void;
}

export interface Program {
  ERRNO_CODES: Record<string, number | undefined>;
  _malloc(bytes: number): number;
  _tessera_run_program(): void;
  _tessera_new_session(): number;
  _tessera_serve(session: number, hasThreads: boolean): void;
}

export default function load(settings: Settings): Promise<Program>;

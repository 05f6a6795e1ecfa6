// What core/base/system/wasm/host.cpp imports. Emscripten compiles this into its loader.

addToLibrary({
  tessera_post_to_host__proxy: "async",
  tessera_post_to_host__sig: "vpppp",
  tessera_post_to_host: (method, list, count, answer) => Module["answerCall"](method, list, count, answer),

  tessera_call_host__deps: ["tessera_post_to_host"],
  tessera_call_host__sig: "vpppp",
  tessera_call_host: (method, list, count, answer) => {
    _tessera_post_to_host(method, list, count, answer);
    // Another thread may have made the memory larger than this one knows.
    if (answer + 16 > wasmMemory.buffer.byteLength) wasmMemory.grow(0);
    const isThere = new Int32Array(wasmMemory.buffer, answer + 12, 1);
    // What wakes it may be meant for the call before, whose answer lay at the same address.
    while (Atomics.load(isThere, 0) === 0) Atomics.wait(isThere, 0, 0);
  },
});

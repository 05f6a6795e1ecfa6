tessera_folder(simd tessera_math hwy::hwy)
# Highway's settings must agree in every file that includes it. Its emulated 128-bit target is miscompiled by
# gcc 12.2, so the portable level is the one-lane target under every compiler.
set(targets HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_NEON|HWY_WASM|HWY_SCALAR)
if(TESSERA_PORTABLE_ONLY)
  set(targets HWY_SCALAR)
  target_compile_definitions(tessera_base PRIVATE TESSERA_PORTABLE_ONLY)
endif()
target_compile_definitions(tessera_simd PUBLIC HWY_COMPILE_ALL_ATTAINABLE HWY_BROKEN_EMU128=1
                                               "HWY_DISABLED_TARGETS=(~(${targets}))")
# Highway's NEON target asks for this extension by a pragma, which gcc leaves off implicit constructors, and then
# cannot inline into them. Only intrinsics make its instructions, so the code still runs on a CPU without it.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  target_compile_options(tessera_simd PUBLIC -march=armv8-a+crypto)
endif()

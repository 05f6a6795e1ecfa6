tessera_folder(simd tessera_math hwy::hwy)
# Highway's settings must agree in every file that includes it. Its emulated 128-bit target is miscompiled by
# gcc 12.2, so the portable level is the one-lane target under every compiler.
target_compile_definitions(
  tessera_simd
  PUBLIC HWY_COMPILE_ALL_ATTAINABLE HWY_BROKEN_EMU128=1
         "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_NEON|HWY_SCALAR))")

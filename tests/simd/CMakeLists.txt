tessera_tests(simd tessera_simd)

tessera_tests(math tessera_math)

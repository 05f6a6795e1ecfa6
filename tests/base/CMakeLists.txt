tessera_tests(base tessera_base)

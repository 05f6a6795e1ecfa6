tessera_tests(batch tessera_batch)

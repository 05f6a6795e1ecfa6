tessera_tests(tools tessera_tools)

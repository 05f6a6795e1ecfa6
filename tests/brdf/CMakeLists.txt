tessera_tests(brdf tessera_brdf)

tessera_tests(render tessera_render)

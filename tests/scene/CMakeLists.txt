tessera_tests(scene tessera_scene)

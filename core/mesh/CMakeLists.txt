tessera_folder(mesh tessera_world)

tessera_folder(json tessera_base)

tessera_folder(world tessera_image)

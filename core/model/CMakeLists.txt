tessera_folder(model tessera_image)

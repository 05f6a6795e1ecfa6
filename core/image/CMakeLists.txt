tessera_folder(image tessera_math)

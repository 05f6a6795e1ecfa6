tessera_folder(math tessera_base glm::glm)

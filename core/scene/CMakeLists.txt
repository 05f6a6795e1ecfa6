tessera_folder(scene tessera_model nlohmann_json::nlohmann_json)

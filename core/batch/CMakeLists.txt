tessera_folder(batch tessera_render tessera_scene)
target_link_libraries(tessera_batch PRIVATE PkgConfig::isal)

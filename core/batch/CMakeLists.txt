tessera_folder(batch tessera_render)
target_link_libraries(tessera_batch PRIVATE PkgConfig::isal)

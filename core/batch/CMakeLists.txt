tessera_folder(batch tessera_scene tessera_simd)
target_link_libraries(tessera_batch PRIVATE PkgConfig::isal)

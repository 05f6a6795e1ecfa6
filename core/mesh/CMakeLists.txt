tessera_folder(mesh tessera_world)
target_link_libraries(tessera_mesh PRIVATE PkgConfig::clipper)
target_include_directories(tessera_mesh SYSTEM PRIVATE ${CLIPPER_INCLUDE_DIR})

tessera_folder(model tessera_json tessera_mesh)
target_link_libraries(tessera_model PRIVATE draco::draco meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json
                                            pugixml::pugixml PkgConfig::clipper PkgConfig::text PkgConfig::zip ZLIB::ZLIB)
target_include_directories(tessera_model SYSTEM PRIVATE ${CLIPPER_INCLUDE_DIR} ${TINYGLTF_INCLUDE_DIR})
target_compile_definitions(tessera_model PRIVATE TINYGLTF_NO_FS TINYGLTF_NO_INCLUDE_JSON TINYGLTF_NO_STB_IMAGE TINYGLTF_NO_STB_IMAGE_WRITE)
set_source_files_properties(gltf/tinygltf.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The font is compiled in as a string.
set(font ${CMAKE_CURRENT_BINARY_DIR}/core/model/built_in_font.inc)
if(${TESSERA_FONT} IS_NEWER_THAN ${font})
  file(READ ${TESSERA_FONT} bytes HEX)
  string(REGEX REPLACE ".." "\\\\x\\0" bytes ${bytes})
  file(WRITE ${font} "\"${bytes}\"")
endif()
target_include_directories(tessera_model SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

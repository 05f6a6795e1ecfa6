if(EMSCRIPTEN OR WIN32)
  tessera_folder(api tessera_batch tessera_compare)
  return()
endif()

# The shared library that other projects link, as tessera::tessera.
add_library(tessera_api SHARED supplied.cpp tessera.cpp)
add_library(tessera::tessera ALIAS tessera_api)
tessera_compile_settings(tessera_api)
target_include_directories(tessera_api PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>)
target_link_libraries(tessera_api PRIVATE tessera_batch tessera_compare)

set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
if(LINUX)
  target_link_options(tessera_api PRIVATE LINKER:--as-needed,--version-script=${exports})
endif()
set_target_properties(
  tessera_api
  PROPERTIES OUTPUT_NAME tessera
             EXPORT_NAME tessera
             VERSION ${PROJECT_VERSION}
             SOVERSION ${PROJECT_VERSION_MAJOR}
             LINK_DEPENDS ${exports}
             # It defines read_image and write_image, which are public although nothing here calls them.
             LINK_LIBRARY_OVERRIDE_tessera_image WHOLE_ARCHIVE)

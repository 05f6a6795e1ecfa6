file(GLOB sources CONFIGURE_DEPENDS *.cpp *.hpp)
add_executable(tessera_cli ${sources})
set_target_properties(tessera_cli PROPERTIES OUTPUT_NAME tessera RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
tessera_compile_settings(tessera_cli)
target_compile_definitions(tessera_cli PRIVATE TESSERA_VERSION="${PROJECT_VERSION}")
# Nothing here is on the way to a pixel, and optimising it harder takes twice as long.
target_compile_options(tessera_cli PRIVATE $<IF:$<CONFIG:Debug>,-O0,-O1>)
set_source_files_properties(parse.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

get_property(folders GLOBAL PROPERTY TESSERA_FOLDERS)
target_link_libraries(tessera_cli PRIVATE ${folders} CLI11::CLI11 nlohmann_json::nlohmann_json)
if(LINUX)
  # Each shared library that is loaded adds to the time of every run.
  target_link_options(tessera_cli PRIVATE LINKER:--as-needed)
elseif(WIN32)
  # The stack is as large as Linux gives, which the limits on nesting count on.
  target_link_options(tessera_cli PRIVATE -s LINKER:--gc-sections,--stack,8388608)
  add_library(tessera_manifest OBJECT windows/program.rc)
  target_link_libraries(tessera_cli PRIVATE tessera_manifest)
endif()

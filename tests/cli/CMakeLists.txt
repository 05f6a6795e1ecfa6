tessera_tests(cli tessera_image nlohmann_json::nlohmann_json OpenEXR::OpenEXR)
add_dependencies(cli_tests tessera_cli)
target_compile_definitions(cli_tests PRIVATE TESSERA_PROGRAM="$<TARGET_FILE:tessera_cli>")
target_compile_definitions(cli_tests PRIVATE TESSERA_FONT="${TESSERA_FONT}")

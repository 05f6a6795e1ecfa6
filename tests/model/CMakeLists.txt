find_package(ZLIB REQUIRED)
tessera_tests(model tessera_model draco::draco meshoptimizer::meshoptimizer ZLIB::ZLIB)
target_compile_definitions(model_tests PRIVATE TESSERA_FONT="${TESSERA_FONT}")

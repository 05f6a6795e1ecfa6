find_package(ZLIB REQUIRED)
tessera_tests(model tessera_model draco::draco meshoptimizer::meshoptimizer ZLIB::ZLIB)

find_package(ZLIB REQUIRED)
tessera_tests(model tessera_model draco::draco ZLIB::ZLIB)

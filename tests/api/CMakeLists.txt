tessera_tests(api tessera::tessera)
target_include_directories(api_tests PRIVATE ${PROJECT_SOURCE_DIR})

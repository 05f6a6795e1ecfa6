cmake_minimum_required(VERSION 3.25)
project(tessera VERSION 1.0.0 DESCRIPTION "A reproducible software rasterizer" LANGUAGES CXX)

option(TESSERA_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

include(cmake/dependencies.cmake)
include(cmake/folders.cmake)

add_subdirectory(core)
add_subdirectory(cli)
if(TESSERA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

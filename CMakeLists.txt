cmake_minimum_required(VERSION 3.25)
project(tessera VERSION 1.1.0 DESCRIPTION "A reproducible software rasterizer" LANGUAGES CXX)

option(TESSERA_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TESSERA_PYTHON "Build the Python module" OFF)
option(TESSERA_PORTABLE_ONLY "Leave out the vector levels, which take most of the time to compile" OFF)

# Inside another project nobody edits Tessera, and each folder compiles much faster as one unit.
if(NOT PROJECT_IS_TOP_LEVEL)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()

include(cmake/dependencies.cmake)
include(cmake/folders.cmake)

add_subdirectory(core)
add_subdirectory(cli)
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()
if(TESSERA_PYTHON)
  add_subdirectory(python)
endif()
if(TESSERA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

# A user's project. It fetches Tessera from TESSERA_GIT if that is set, and else finds an installed one.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(TESSERA_GIT)
  include(FetchContent)
  FetchContent_Declare(tessera GIT_REPOSITORY ${TESSERA_GIT} GIT_TAG ${TESSERA_COMMIT})
  FetchContent_MakeAvailable(tessera)
else()
  find_package(tessera 1 REQUIRED)
endif()

add_executable(first_frame first_frame.cpp)
target_link_libraries(first_frame PRIVATE tessera::tessera)

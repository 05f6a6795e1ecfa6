find_package(GTest REQUIRED)

# Makes the test program NAME_tests from the current folder. The other arguments are what it links.
function(tessera_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  tessera_compile_settings(${name}_tests)
  # Optimising the tests themselves costs more time than it saves.
  target_compile_options(${name}_tests PRIVATE -O0)
  target_compile_definitions(${name}_tests PRIVATE TESSERA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name}_tests PRIVATE GTest::gmock GTest::gtest_main ${ARGN})
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST PROPERTIES LABELS ${name})
endfunction()

include(GoogleTest)
file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list ${lists})
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

add_test(NAME Golden.ExampleScenes COMMAND tessera_cli golden check scenes --golden golden --size 320x180
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

# Sanitized builds take minutes over the packshots.
if(NOT CMAKE_BUILD_TYPE STREQUAL Debug)
  add_test(NAME Docs.TheRecipesRun COMMAND ${PROJECT_SOURCE_DIR}/docs/recipes/run $<TARGET_FILE:tessera_cli>)
endif()

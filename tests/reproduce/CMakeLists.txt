set(here ${CMAKE_CURRENT_SOURCE_DIR})

# Unoptimised and sanitized builds draw several times slower.
add_test(NAME Reproduce.ThreadsAndLevelsGiveTheSamePixels
         COMMAND ${here}/same_pixels.py $<TARGET_FILE:tessera_cli> --keep ${CMAKE_CURRENT_BINARY_DIR}
                 --count $<IF:$<CONFIG:Debug>,3,30> $<IF:$<CONFIG:Debug>,--no-examples,--example-size=160x90>)
# It is the longest test, so it starts first.
set_tests_properties(Reproduce.ThreadsAndLevelsGiveTheSamePixels PROPERTIES COST 100)

# The rest gain nothing from a slow build.
if(CMAKE_BUILD_TYPE STREQUAL Debug)
  return()
endif()

get_property(libraries GLOBAL PROPERTY TESSERA_FOLDERS)
list(TRANSFORM libraries REPLACE .+ "$<TARGET_FILE:\\0>")
add_test(NAME Reproduce.ArithmeticIsExactlySpecified COMMAND ${here}/exact_arithmetic.py ${libraries})

add_library(inexact STATIC inexact.cpp)
tessera_compile_settings(inexact)
target_compile_options(inexact PRIVATE -O2)
add_test(NAME Reproduce.InexactArithmeticIsFound
         COMMAND sh -c "\"$0\" \"$1\"; echo status $?" ${here}/exact_arithmetic.py $<TARGET_FILE:inexact>)
set_tests_properties(Reproduce.InexactArithmeticIsFound
                     PROPERTIES PASS_REGULAR_EXPRESSION "multiply-add [^\n]* in fused.*libm call sin.*status 1")

# The program with another sample count and background stands in for a build that draws differently.
add_test(NAME Reproduce.ADifferingBuildIsFound
         COMMAND ${here}/same_pixels.py $<TARGET_FILE:tessera_cli> --count 3 --no-examples
                 --keep ${CMAKE_CURRENT_BINARY_DIR}/differing
                 --build other "sh -c '\"$0\" \"$@\" --samples 1 --background=\"#fe01dc\"' '$<TARGET_FILE:tessera_cli>'")
set_tests_properties(Reproduce.ADifferingBuildIsFound
                     PROPERTIES PASS_REGULAR_EXPRESSION "other-portable-2-threads: [1-9].* ways failed")

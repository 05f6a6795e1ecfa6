# Gives a target of the project its language level, warnings and reproducible arithmetic.
function(tessera_compile_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # A fused multiply-add rounds once where other machines round twice, so it would change pixels.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow
                                           -Werror=switch -Wno-missing-field-initializers)
  # gcc 12 drops the rounding in double(float(x)) when it packs two of them into a vector. gcc 14 does not.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 14)
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug>>:-fno-tree-slp-vectorize>)
  endif()
  # The first lets position-independent code inline its own functions. The second keeps Tessera fast inside a
  # project that has chosen no build type.
  target_compile_options(${target} PRIVATE $<$<PLATFORM_ID:Linux>:-fno-semantic-interposition> $<$<CONFIG:>:-O2>)
endfunction()

# Marks the folder's files that Highway compiles once for each vector level.
function(tessera_kernels)
  set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  # Loops over three corners or channels must not keep their vectors in memory. clang does this at -O2.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CMAKE_CXX_FLAGS MATCHES sanitize)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS "-fpeel-loops;-funswitch-loops")
  endif()
endfunction()

# Makes the library tessera_NAME from the current folder. The other arguments are what it may include.
function(tessera_folder name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.hpp)
  add_library(tessera_${name} STATIC ${sources})
  set_target_properties(tessera_${name} PROPERTIES LINKER_LANGUAGE CXX POSITION_INDEPENDENT_CODE ON)
  if(EMSCRIPTEN)
    set_target_properties(tessera_${name} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  endif()
  tessera_compile_settings(tessera_${name})
  target_include_directories(tessera_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                                    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>)
  target_link_libraries(tessera_${name} PUBLIC ${ARGN})
  set_property(GLOBAL APPEND PROPERTY TESSERA_FOLDERS tessera_${name})
endfunction()

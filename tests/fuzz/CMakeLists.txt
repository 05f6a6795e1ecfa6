# Only the fuzz preset can link the targets. Other builds list them for the linter, and do not compile them.
find_package(ZLIB REQUIRED)
option(TESSERA_FUZZ "Link the fuzz targets with libFuzzer" OFF)
if(TESSERA_FUZZ)
  # The levels share one source, and instrumenting each takes minutes.
  target_compile_definitions(tessera_simd PUBLIC "HWY_BROKEN_TARGETS=(HWY_AVX3|HWY_SSE4)")
  target_compile_definitions(tessera_base PRIVATE TESSERA_NO_SSE4_OR_AVX512)
endif()

function(tessera_fuzz_program name)
  cmake_parse_arguments(PARSE_ARGV 1 "" "" "" "SOURCES;LINK")
  add_executable(${name} EXCLUDE_FROM_ALL ${name}.cpp ${_SOURCES})
  tessera_compile_settings(${name})
  target_link_libraries(${name} PRIVATE ${_LINK})
  target_compile_definitions(${name} PRIVATE TESSERA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  if(TESSERA_FUZZ AND name MATCHES "_fuzzer$")
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  endif()
endfunction()

tessera_fuzz_program(picture_fuzzer LINK tessera_image ZLIB::ZLIB)
tessera_fuzz_program(model_fuzzer SOURCES number_mutator.cpp ../model/samples.cpp LINK tessera_render tessera_scene
                     draco::draco meshoptimizer::meshoptimizer ZLIB::ZLIB)
tessera_fuzz_program(scene_fuzzer SOURCES number_mutator.cpp LINK tessera_render tessera_scene)
tessera_fuzz_program(font_fuzzer LINK tessera_model)
tessera_fuzz_program(make_seeds SOURCES ../model/samples.cpp LINK tessera_image draco::draco
                     meshoptimizer::meshoptimizer OpenEXR::OpenEXR ZLIB::ZLIB)
target_compile_options(make_seeds PRIVATE -O0)

if(NOT TARGET tessera_cad)
  return()
endif()

add_executable(cad_samples samples.cpp)
set_target_properties(cad_samples PROPERTIES OUTPUT_NAME cad-samples RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
tessera_compile_settings(cad_samples)
target_compile_options(cad_samples PRIVATE -O0)
find_library(OCCT_TKBO TKBO REQUIRED)
find_library(OCCT_TKPrim TKPrim REQUIRED)
target_link_libraries(cad_samples PRIVATE tessera_occt ${OCCT_TKBO} ${OCCT_TKPrim})

add_test(NAME Cad.StepAndIges COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/cad_test.py)
set_tests_properties(
  Cad.StepAndIges
  PROPERTIES ENVIRONMENT
             "TESSERA=$<TARGET_FILE:tessera_cli>;SAMPLES=$<TARGET_FILE:cad_samples>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/files")

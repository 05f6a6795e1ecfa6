set(check ${CMAKE_CURRENT_SOURCE_DIR}/same_as_released.py $<TARGET_FILE:tessera_cli>)
# Unoptimised and sanitized builds draw several times slower.
set(every --every $<IF:$<CONFIG:Debug>,25,1>)
foreach(list fixed models added traced deep meshopt corrected random)
  add_test(NAME Releases.ScenesKeepTheirPixels.${list} COMMAND ${check} ${list} ${every})
  set_tests_properties(Releases.ScenesKeepTheirPixels.${list} PROPERTIES COST 90)
endforeach()
add_test(NAME Releases.GoldensPassAndStayUntouched COMMAND ${check} goldens)
add_test(NAME Releases.ResumeRedrawsTheirFrames COMMAND ${check} resume)
add_test(NAME Releases.StoredHashesCannotBeStoredAgain COMMAND ${check} meshopt --store)
set_tests_properties(Releases.StoredHashesCannotBeStoredAgain
                     PROPERTIES PASS_REGULAR_EXPRESSION "may never change")

# The linker takes only names, their versions and the soname from a library. So a program that is linked against
# this stand-in is the same as one linked against a release.
set(symbols_1_0
    _ZN7tessera10read_imageERKNSt10filesystem7__cxx114pathE
    _ZN7tessera11write_imageERKNSt10filesystem7__cxx114pathERKNS_5ImageE
    _ZN7tessera7compareERKNS_5ImageES2_RKNS_14CompareOptionsE
    _ZN7tessera9SceneFileC1ERKNSt10filesystem7__cxx114pathERKNS_12SceneOptionsE
    _ZNK7tessera9SceneFile3fpsEv
    _ZNK7tessera9SceneFile6framesEv
    _ZNK7tessera9SceneFile6renderEi)
set(symbols_1_1
    _ZN7tessera15prepare_to_forkEv
    _ZN7tessera9SceneFile11from_sourceERKNS_11SceneSourceERKNS_12SceneOptionsE
    _ZNK7tessera9SceneFile10part_namesB5cxx11Ev
    _ZNK7tessera9SceneFile11render_viewERKNS_11ViewRequestE)
set(symbols ${symbols_1_0} ${symbols_1_1})
list(TRANSFORM symbols REPLACE .+ "extern \"C\" void \\0() {}  // NOLINT\n")
list(JOIN symbols "" definitions)
file(CONFIGURE OUTPUT names.cpp CONTENT "${definitions}")
file(CONFIGURE OUTPUT names.map
     CONTENT "TESSERA_1 { global: ${symbols_1_0}; local: *; }; TESSERA_1.1 { global: ${symbols_1_1}; } TESSERA_1;")
add_library(released_library SHARED ${CMAKE_CURRENT_BINARY_DIR}/names.cpp)
set_target_properties(released_library PROPERTIES OUTPUT_NAME tessera SOVERSION 1)
target_link_options(released_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/names.map)

foreach(version 1_0 1_1)
  add_executable(program_${version} program_${version}.cpp)
  tessera_compile_settings(program_${version})
  set_target_properties(program_${version} PROPERTIES SKIP_BUILD_RPATH ON)
  target_link_libraries(program_${version} PRIVATE released_library)
  add_dependencies(program_${version} tessera_api)
  add_test(NAME Releases.ALinkedProgramRuns.${version} COMMAND program_${version})
  set_tests_properties(Releases.ALinkedProgramRuns.${version}
                       PROPERTIES ENVIRONMENT LD_LIBRARY_PATH=$<TARGET_FILE_DIR:tessera_api>)
endforeach()

if(TESSERA_PYTHON)
  add_test(NAME Releases.APythonProgramRuns COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/program_1_1.py)
  set_tests_properties(Releases.APythonProgramRuns PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
endif()

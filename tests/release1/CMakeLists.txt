set(check ${CMAKE_CURRENT_SOURCE_DIR}/same_as_released.py $<TARGET_FILE:tessera_cli>)
# Unoptimised and sanitized builds draw several times slower.
set(every --every $<IF:$<CONFIG:Debug>,25,1>)
add_test(NAME Release1.ScenesKeepTheirPixels COMMAND ${check} fixed ${every})
add_test(NAME Release1.ScenesWithModelsKeepTheirPixels COMMAND ${check} models ${every})
add_test(NAME Release1.AddedFeaturesKeepTheirPixels COMMAND ${check} added ${every})
add_test(NAME Release1.GoldensPassAndStayUntouched COMMAND ${check} goldens)
add_test(NAME Release1.ResumeRedrawsItsFrames COMMAND ${check} resume)
set_tests_properties(Release1.ScenesKeepTheirPixels PROPERTIES COST 90)

# The linker takes only names, their version and the soname from a library. So a program that is linked against
# this stand-in is the same as one linked against release 1.
set(symbols
    _ZN7tessera10read_imageERKNSt10filesystem7__cxx114pathE
    _ZN7tessera11write_imageERKNSt10filesystem7__cxx114pathERKNS_5ImageE
    _ZN7tessera7compareERKNS_5ImageES2_RKNS_14CompareOptionsE
    _ZN7tessera9SceneFileC1ERKNSt10filesystem7__cxx114pathERKNS_12SceneOptionsE
    _ZNK7tessera9SceneFile3fpsEv
    _ZNK7tessera9SceneFile6framesEv
    _ZNK7tessera9SceneFile6renderEi)
list(TRANSFORM symbols REPLACE .+ "extern \"C\" void \\0() {}  // NOLINT\n")
list(JOIN symbols "" definitions)
file(CONFIGURE OUTPUT names.cpp CONTENT "${definitions}")
file(CONFIGURE OUTPUT names.map CONTENT "TESSERA_1 { global: _ZN*7tessera*; local: *; };")
add_library(released_library SHARED ${CMAKE_CURRENT_BINARY_DIR}/names.cpp)
set_target_properties(released_library PROPERTIES OUTPUT_NAME tessera SOVERSION 1)
target_link_options(released_library PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/names.map)

add_executable(released_program released_program.cpp)
tessera_compile_settings(released_program)
set_target_properties(released_program PROPERTIES SKIP_BUILD_RPATH ON)
target_link_libraries(released_program PRIVATE released_library)
add_dependencies(released_program tessera_api)
add_test(NAME Release1.ALinkedProgramRunsWithThisLibrary COMMAND released_program)
set_tests_properties(Release1.ALinkedProgramRunsWithThisLibrary
                     PROPERTIES ENVIRONMENT LD_LIBRARY_PATH=$<TARGET_FILE_DIR:tessera_api>)

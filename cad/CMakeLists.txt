# Open CASCADE's own CMake package fails unless all its modules are installed, Draw and Tcl among them.
find_path(OCCT_INCLUDE_DIR Standard_Version.hxx PATH_SUFFIXES opencascade REQUIRED)
find_library(OCCT_TKDESTEP TKDESTEP)
if(OCCT_TKDESTEP)
  # Version 7.8 merged and renamed the translators.
  set(translators TKDESTEP TKDEIGES)
else()
  set(translators TKXDESTEP TKXDEIGES TKSTEP TKSTEPAttr TKSTEPBase TKIGES)
endif()

add_library(tessera_occt INTERFACE)
target_include_directories(tessera_occt SYSTEM INTERFACE ${OCCT_INCLUDE_DIR})
target_link_options(tessera_occt INTERFACE LINKER:--as-needed)
foreach(name ${translators} TKXSBase TKXCAF TKLCAF TKMesh TKShHealing TKTopAlgo TKBRep TKG3d TKMath TKernel)
  find_library(OCCT_${name} ${name} REQUIRED)
  target_link_libraries(tessera_occt INTERFACE ${OCCT_${name}})
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.cpp *.hpp)
add_executable(tessera_cad ${sources})
# As one unit, Open CASCADE's headers are parsed once.
set_target_properties(tessera_cad PROPERTIES OUTPUT_NAME tessera-cad RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                             UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
tessera_compile_settings(tessera_cad)
# Nearly all the time is spent inside Open CASCADE.
target_compile_options(tessera_cad PRIVATE $<IF:$<CONFIG:Debug>,-O0,-O1>)
# Makes OCC_CATCH_SIGNALS do its work.
target_compile_definitions(tessera_cad PRIVATE OCC_CONVERT_SIGNALS)
target_include_directories(tessera_cad PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(tessera_cad PRIVATE tessera_occt fmt::fmt nlohmann_json::nlohmann_json)

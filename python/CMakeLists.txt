find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED)

# The package is put together in python/tessera of the build folder, from where it can be imported.
set(package ${CMAKE_CURRENT_BINARY_DIR}/tessera)
Python3_add_library(tessera_python MODULE WITH_SOABI native.cpp)
tessera_compile_settings(tessera_python)
target_link_libraries(tessera_python PRIVATE tessera::tessera pybind11::headers TBB::tbb)
target_compile_options(tessera_python PRIVATE -O1)
target_link_options(tessera_python PRIVATE LINKER:--disable-new-dtags)
set_target_properties(tessera_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package}
                                                CXX_VISIBILITY_PRESET hidden INSTALL_RPATH "$ORIGIN/libs")
file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS tessera/*.py tessera/*.pyi tessera/py.typed)
foreach(source ${sources})
  configure_file(${source} ${package}/ COPYONLY)
endforeach()

# The component `python` is what a wheel holds: the package, and every library but the C and C++ runtimes.
set(in_wheel COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${sources} DESTINATION tessera ${in_wheel})
install(TARGETS tessera_python RUNTIME_DEPENDENCY_SET python_libraries LIBRARY DESTINATION tessera ${in_wheel})
# A dependency set leaves out the project's own libraries, and what only they need, unless they are named.
install(TARGETS tessera_api RUNTIME_DEPENDENCY_SET python_libraries
        LIBRARY DESTINATION tessera/libs ${in_wheel} NAMELINK_SKIP)
install(RUNTIME_DEPENDENCY_SET python_libraries PRE_EXCLUDE_REGEXES ${runtimes}
        LIBRARY DESTINATION tessera/libs ${in_wheel})
install_notices(tessera/third-party ${in_wheel})

if(TESSERA_TESTS)
  enable_testing()
  add_test(NAME Python.Module COMMAND Python3::Interpreter -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/tests)
  set_tests_properties(Python.Module PROPERTIES LABELS python
                       ENVIRONMENT "PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR};TESSERA=$<TARGET_FILE:tessera_cli>")
endif()

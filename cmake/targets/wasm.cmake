# WebAssembly, by the Emscripten in the folder that the variable EMSCRIPTEN names.
include($ENV{EMSCRIPTEN}/cmake/Modules/Platform/Emscripten.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/libraries.cmake)

# Relaxed SIMD stays off: its results differ between machines.
set(CMAKE_C_FLAGS_INIT "-pthread -msimd128 -fwasm-exceptions")
set(CMAKE_CXX_FLAGS_INIT ${CMAKE_C_FLAGS_INIT})
# Code is optimised as it is compiled. Above -O1, linking needs a later wasm-opt than conda-forge has.
set(CMAKE_EXE_LINKER_FLAGS_RELEASE_INIT -O1)

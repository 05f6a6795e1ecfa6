tessera_folder(denoise tessera_base tessera_simd)
tessera_kernels(kernels.cpp)

# The network's weights are 32-bit words with the low byte first. ./dev train makes them.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS weights.bin)
file(READ weights.bin words HEX)
string(REGEX REPLACE "(..)(..)(..)(..)" "0x\\4\\3\\2\\1,\n" words "${words}")
file(CONFIGURE OUTPUT core/denoise/weights.inc CONTENT "@words@" @ONLY)
target_include_directories(tessera_denoise PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

tessera_folder(image tessera_simd)
tessera_kernels(png_unfilter.cpp)
target_link_libraries(tessera_image PRIVATE PkgConfig::isal PkgConfig::tiff PkgConfig::webp OpenEXR::OpenEXR ZLIB::ZLIB)
# A damaged JPEG overflows signed numbers, which must wrap alike in plain and in vectorised code.
set_source_files_properties(stb.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS
                                                                              "-fwrapv;$<$<CONFIG:Release>:-O3>")

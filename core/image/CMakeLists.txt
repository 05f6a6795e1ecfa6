tessera_folder(image tessera_math)
target_link_libraries(tessera_image PRIVATE PkgConfig::isal PkgConfig::tiff PkgConfig::webp OpenEXR::OpenEXR ZLIB::ZLIB)
set_source_files_properties(stb.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

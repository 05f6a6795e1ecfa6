# zlib makes and reads the tests' PNG files, so that the codecs are held against code that they do not share.
find_package(ZLIB REQUIRED)
tessera_tests(image tessera_image ZLIB::ZLIB OpenEXR::OpenEXR)

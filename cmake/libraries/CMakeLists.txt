# The superbuild: every library that Tessera links, static, from the sources that sources.sha256 pins, for the
# target of CMAKE_TOOLCHAIN_FILE. They go into CMAKE_INSTALL_PREFIX, with their licences in share/notices.
cmake_minimum_required(VERSION 3.25)
project(tessera_libraries LANGUAGES C CXX)
include(ExternalProject)

set(SOURCES "" CACHE PATH "The folder that `fetch` has filled")
set(prefix ${CMAKE_INSTALL_PREFIX})
file(STRINGS sources.sha256 pins)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS sources.sha256)

# As in Tessera itself, no multiply-add is fused. Unused functions are left out when the program is linked.
set(flags "-O2 -DNDEBUG -ffp-contract=off -ffunction-sections -fdata-sections -w")
set(common -DCMAKE_TOOLCHAIN_FILE=${CMAKE_TOOLCHAIN_FILE} -DCMAKE_BUILD_TYPE=Release
           -DCMAKE_C_FLAGS_RELEASE=${flags} -DCMAKE_CXX_FLAGS_RELEASE=${flags}
           -DCMAKE_INSTALL_PREFIX=${prefix} -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_INSTALL_MESSAGE=NEVER
           -DTESSERA_LIBRARIES=${prefix} -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF)

# library(NAME LICENCE file... [PLAIN] [SUBDIR folder] [DEPENDS name...] [OPTIONS name=value...])
# NAME is Debian's. PLAIN is for a library without a CMake build that serves: plain/CMakeLists.txt has one.
function(library name)
  cmake_parse_arguments(PARSE_ARGV 1 its PLAIN SUBDIR "LICENCE;DEPENDS;OPTIONS")
  string(REGEX MATCH "([0-9a-f]+)  [^;]*/(${name}_[^;]*)" pin "${pins}")
  set(source ${CMAKE_BINARY_DIR}/${name}/source)
  set(project ${source}/${its_SUBDIR})
  if(its_PLAIN)
    set(project ${CMAKE_SOURCE_DIR}/plain)
    list(APPEND its_OPTIONS NAME=${name} SOURCE=${source})
  endif()
  list(TRANSFORM its_OPTIONS PREPEND -D)
  ExternalProject_Add(
    ${name} PREFIX ${name} SOURCE_DIR ${source} DEPENDS ${its_DEPENDS}
    URL ${SOURCES}/${CMAKE_MATCH_2} URL_HASH SHA256=${CMAKE_MATCH_1} DOWNLOAD_EXTRACT_TIMESTAMP ON
    CONFIGURE_COMMAND ${CMAKE_COMMAND} -G Ninja ${common} ${its_OPTIONS} ${project}
    BUILD_COMMAND ${CMAKE_COMMAND} --build .
    INSTALL_COMMAND ${CMAKE_COMMAND} --install .
    LOG_DOWNLOAD ON LOG_CONFIGURE ON LOG_BUILD ON LOG_INSTALL ON LOG_OUTPUT_ON_FAILURE ON)
  foreach(file ${its_LICENCE})
    cmake_path(GET file FILENAME file_name)
    ExternalProject_Add_Step(${name} notice-${file_name} DEPENDEES install
                             COMMAND ${CMAKE_COMMAND} -E copy ${source}/${file} ${prefix}/share/notices/${name}/${file_name})
  endforeach()
endfunction()

library(cli11 LICENCE LICENSE OPTIONS CLI11_BUILD_TESTS=OFF CLI11_BUILD_EXAMPLES=OFF CLI11_BUILD_DOCS=OFF)
library(fast-float LICENCE LICENSE-MIT)
library(fmtlib LICENCE LICENSE.rst OPTIONS FMT_TEST=OFF FMT_DOC=OFF)
library(glm LICENCE copying.txt PLAIN)
library(highway LICENCE LICENSE PLAIN)
library(nlohmann-json3 LICENCE LICENSE.MIT OPTIONS JSON_BuildTests=OFF)
if(CMAKE_CROSSCOMPILING)
  library(onetbb LICENCE LICENSE.txt OPTIONS TBB_TEST=OFF TBB_STRICT=OFF TBBMALLOC_BUILD=OFF TBB_ENABLE_IPO=OFF
                                             TBB_DISABLE_HWLOC_AUTOMATIC_SEARCH=ON)
endif()
if(WIN32)
  # With this flag, gcc 12 crashes on oneTBB's scheduler.
  ExternalProject_Add_Step(onetbb mend DEPENDEES patch DEPENDERS configure
                           COMMAND sed -i /-fstack-clash-protection/d <SOURCE_DIR>/cmake/compilers/GNU.cmake)
endif()

# Compression.
library(zlib LICENCE LICENSE PLAIN)
library(libisal LICENCE LICENSE PLAIN)
if(EMSCRIPTEN)
  # It declares three functions with other types than they have, which WebAssembly refuses.
  ExternalProject_Add_Step(
    libisal mend DEPENDEES patch DEPENDERS configure WORKING_DIRECTORY <SOURCE_DIR>/igzip
    COMMAND sed -i -e 54s/uint64_t/uint32_t/ -e "169,$d" igzip_base_aliases.c
    COMMAND sed -i -e s/gen_icf_map_lh1/gen_icf_map_h1_base/ -e "s/set_long_icf_fg\\b/&_base/" -e 6,9d igzip_icf_body.c)
endif()
library(libzstd LICENCE LICENSE SUBDIR build/cmake
        OPTIONS ZSTD_BUILD_SHARED=OFF ZSTD_BUILD_PROGRAMS=OFF ZSTD_BUILD_DICTBUILDER=OFF ZSTD_LEGACY_SUPPORT=OFF
                ZSTD_MULTITHREAD_SUPPORT=OFF)
library(xz-utils LICENCE COPYING.0BSD
        OPTIONS XZ_NLS=OFF XZ_DOC=OFF XZ_THREADS=no XZ_SANDBOX=no XZ_TOOL_XZ=OFF XZ_TOOL_XZDEC=OFF XZ_TOOL_LZMADEC=OFF
                XZ_TOOL_LZMAINFO=OFF XZ_TOOL_SCRIPTS=OFF)
library(libzip LICENCE LICENSE DEPENDS zlib
        OPTIONS ENABLE_COMMONCRYPTO=OFF ENABLE_GNUTLS=OFF ENABLE_MBEDTLS=OFF ENABLE_OPENSSL=OFF ENABLE_WINDOWS_CRYPTO=OFF
                ENABLE_BZIP2=OFF ENABLE_LZMA=OFF ENABLE_ZSTD=OFF BUILD_TOOLS=OFF BUILD_REGRESS=OFF BUILD_OSSFUZZ=OFF
                BUILD_EXAMPLES=OFF BUILD_DOC=OFF)

# Pictures. JBIG is left out of libtiff, since its library is under the GPL.
library(libstb LICENCE LICENSE PLAIN)
library(imath LICENCE LICENSE.md)
library(openexr LICENCE LICENSE.md DEPENDS imath zlib
        OPTIONS OPENEXR_BUILD_TOOLS=OFF OPENEXR_INSTALL_EXAMPLES=OFF OPENEXR_ENABLE_THREADING=ON)
library(libwebp LICENCE COPYING
        OPTIONS WEBP_BUILD_ANIM_UTILS=OFF WEBP_BUILD_CWEBP=OFF WEBP_BUILD_DWEBP=OFF WEBP_BUILD_GIF2WEBP=OFF
                WEBP_BUILD_IMG2WEBP=OFF WEBP_BUILD_VWEBP=OFF WEBP_BUILD_WEBPINFO=OFF WEBP_BUILD_WEBPMUX=OFF
                WEBP_BUILD_EXTRAS=OFF WEBP_USE_THREAD=OFF)
library(libjpeg-turbo LICENCE LICENSE.md README.ijg
        OPTIONS ENABLE_SHARED=OFF WITH_TURBOJPEG=OFF WITH_SIMD=OFF CMAKE_INSTALL_LIBDIR=${prefix}/lib)
library(lerc LICENCE LICENSE NOTICE)
library(tiff LICENCE LICENSE.md DEPENDS lerc libjpeg-turbo libwebp libzstd xz-utils zlib
        OPTIONS tiff-tools=OFF tiff-tests=OFF tiff-contrib=OFF tiff-docs=OFF cxx=OFF jbig=OFF libdeflate=OFF
                CMAKE_REQUIRE_FIND_PACKAGE_JPEG=ON)

# Models and text.
library(draco LICENCE LICENSE OPTIONS DRACO_JS_GLUE=OFF)
library(meshoptimizer LICENCE LICENSE.md)
library(tinygltf LICENCE LICENSE PLAIN)
library(pugixml LICENCE LICENSE.md)
library(libpolyclipping LICENCE License.txt PLAIN)
library(fribidi LICENCE COPYING PLAIN)
library(harfbuzz LICENCE COPYING PLAIN)

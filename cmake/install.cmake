include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(data ${CMAKE_INSTALL_DATADIR}/tessera)
set(bundle ${CMAKE_INSTALL_LIBDIR}/tessera)

install(TARGETS tessera_api EXPORT tessera INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS tessera_cli RUNTIME_DEPENDENCY_SET libraries)
if(TESSERA_CAD)
  # The tarball leaves it out, since Open CASCADE would be most of its size.
  install(TARGETS tessera_cad)
endif()
install(DIRECTORY core/include/ TYPE INCLUDE)
install(DIRECTORY scenes DESTINATION ${data} PATTERN __pycache__ EXCLUDE)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs TYPE DOC PATTERN make EXCLUDE)

install(EXPORT tessera NAMESPACE tessera:: FILE tessera-config.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/tessera)
write_basic_package_version_file(tessera-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/tessera-config-version.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/tessera)

# The program describes itself, which it cannot do when it is built for another machine.
if(NOT CMAKE_CROSSCOMPILING)
  set(manual ${PROJECT_BINARY_DIR}/manual)
  add_custom_command(
    OUTPUT ${manual}/tessera.1 ${manual}/tessera.bash ${manual}/_tessera ${manual}/scene.schema.json
    COMMAND tessera_cli manual ${manual}
    COMMAND tessera_cli schema > ${manual}/scene.schema.json
    DEPENDS tessera_cli)
  add_custom_target(manual_files ALL DEPENDS ${manual}/tessera.1)
  install(FILES ${manual}/tessera.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${manual}/tessera.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME tessera)
  # Debian's zsh looks in one folder under /usr, and in another under any other prefix.
  install(FILES ${manual}/_tessera DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
  install(FILES ${manual}/_tessera DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
  install(FILES ${manual}/scene.schema.json DESTINATION ${data})
endif()

# The component `bundle` adds every shared library but the C and C++ runtimes. The program and the library look
# there first, by way of an RPATH: unlike a RUNPATH, it also applies to what the bundled libraries load.
set(runtimes "^ld-" "^lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+)\\.so")
install(RUNTIME_DEPENDENCY_SET libraries PRE_EXCLUDE_REGEXES ${runtimes}
        LIBRARY DESTINATION ${bundle} COMPONENT bundle EXCLUDE_FROM_ALL)
file(RELATIVE_PATH bundle_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/tessera)
set_target_properties(tessera_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${bundle_from_program}")
set_target_properties(tessera_api PROPERTIES INSTALL_RPATH "$ORIGIN/tessera")
foreach(target tessera_api tessera_cli)
  set_target_properties(${target} PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
  target_link_options(${target} PRIVATE LINKER:--disable-new-dtags)
endforeach()

# The notices for the font and the libraries that are compiled in or bundled.
function(install_notices folder)
  set(packages fonts-dejavu-core libcli11-dev libdraco-dev libfmt-dev libfribidi-dev libglm-dev libharfbuzz-dev
               libhwy-dev libimath-dev libisal-dev libmeshoptimizer-dev libopenexr-dev libpolyclipping-dev
               libpugixml-dev libstb-dev libtbb-dev libtiff-dev libtinygltf-dev libwebp-dev libzip-dev
               nlohmann-json3-dev pybind11-dev zlib1g
               # What libtiff, libzip and HarfBuzz bring.
               libbrotli1 libbz2-1.0 libdeflate0 libfreetype6 libglib2.0-0 libgraphite2-3 libjbig0
               libjpeg62-turbo libjpeg-turbo8 liblerc4 liblzma5 libpcre2-8-0 libpng16-16 libssl3 libzstd1)
  if(TESSERA_LIBRARIES)
    install(DIRECTORY ${TESSERA_LIBRARIES}/share/notices/ DESTINATION ${folder} ${ARGN})
    set(packages libtbb-dev pybind11-dev)
  endif()
  foreach(package ${packages})
    # In Debian 13 and Ubuntu 24.04, some of these names end in t64.
    foreach(notice /usr/share/doc/${package}/copyright /usr/share/doc/${package}t64/copyright)
      if(EXISTS ${notice})
        file(REAL_PATH ${notice} real_notice)
        install(FILES ${real_notice} DESTINATION ${folder} RENAME ${package} OPTIONAL ${ARGN})
      endif()
    endforeach()
  endforeach()
endfunction()
install_notices(${CMAKE_INSTALL_DOCDIR}/third-party)

set(tarball tessera-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(staged ${PROJECT_BINARY_DIR}/packages/${tarball})
add_custom_target(
  tarball
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${staged}
  COMMAND ${CMAKE_COMMAND} --install . --prefix ${staged} --strip > install.log
  COMMAND ${CMAKE_COMMAND} --install . --prefix ${staged} --component bundle >> install.log
  COMMAND ${CMAKE_COMMAND} -E rm -f ${staged}/${CMAKE_INSTALL_BINDIR}/tessera-cad
  COMMAND tar --owner=0 --group=0 -C packages -czf ${staged}.tar.gz ${tarball}
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${staged}
  VERBATIM)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Tessera authors")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Renders JSON scenes and 3D models to pictures and video on the CPU,
with the same pixels on every machine.")
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "assimp-utils, ffmpeg")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS slurm-client)
include(CPack)

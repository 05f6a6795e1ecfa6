# The target `zip`: the Windows program, with the example scenes, the manual and the notices.
set(name tessera-${PROJECT_VERSION}-windows-x86_64)
set(staged ${PROJECT_BINARY_DIR}/${name})
install(TARGETS tessera_cli DESTINATION .)
install(FILES README.md LICENSE DESTINATION .)
install(DIRECTORY scenes docs DESTINATION . PATTERN __pycache__ EXCLUDE PATTERN make EXCLUDE)
install(DIRECTORY ${TESSERA_LIBRARIES}/share/notices/ DESTINATION third-party)
install(FILES /usr/share/doc/mingw-w64-common/copyright DESTINATION third-party/mingw-w64 OPTIONAL)
add_custom_target(
  zip
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${staged}
  COMMAND ${CMAKE_COMMAND} --install . --prefix ${staged} > install.log
  COMMAND ${CMAKE_COMMAND} -E tar cf ${PROJECT_SOURCE_DIR}/build/packages/${name}.zip --format=zip ${name}
  DEPENDS tessera_cli VERBATIM)

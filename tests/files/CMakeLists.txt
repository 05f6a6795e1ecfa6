# Files as people bring them, drawn by the program. numpy and PIL make and read them, and share no code with it.
file(GLOB scripts CONFIGURE_DEPENDS *_test.py)
foreach(script ${scripts})
  cmake_path(GET script STEM module)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${script})
  file(STRINGS ${script} classes REGEX "^class ")
  # Such a name is a base class, with no test of its own.
  list(FILTER classes EXCLUDE REGEX "^class [A-Za-z0-9]*Test[(]")
  list(TRANSFORM classes REPLACE "^class ([A-Za-z0-9]+).*" "\\1")
  foreach(class ${classes})
    add_test(NAME Files.${class} COMMAND /usr/bin/python3 -B -m unittest ${module}.${class}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties(Files.${class} PROPERTIES ENVIRONMENT TESSERA=$<TARGET_FILE:tessera_cli> LABELS files
                                                   SKIP_REGULAR_EXPRESSION "OK \\(skipped")
  endforeach()
endforeach()

tessera_folder(base fmt::fmt TBB::tbb)

# Of the folders in system, each target takes its own.
set(others "windows|wasm")
if(WIN32)
  set(others "posix|unix|wasm")
  target_link_options(tessera_base PUBLIC LINKER:--wrap=_ZNKSt7codecvtIwciE5do_inERiPKcS3_RS3_PwS5_RS5_)
elseif(EMSCRIPTEN)
  set(others "unix|windows")
endif()
get_target_property(sources tessera_base SOURCES)
list(FILTER sources EXCLUDE REGEX "/system/(${others})/[^/]*$")
set_target_properties(tessera_base PROPERTIES SOURCES "${sources}")
# windows.h would put its macros into the other files of a unit.
list(FILTER sources INCLUDE REGEX "/system/windows/[^/]*$")
set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

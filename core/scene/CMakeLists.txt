tessera_folder(scene tessera_render tessera_json tessera_model fmt::fmt TBB::tbb)
if(MINGW)
  # gcc 12 takes a map that has been moved from for one that was never made.
  target_compile_options(tessera_scene PRIVATE -Wno-maybe-uninitialized)
endif()

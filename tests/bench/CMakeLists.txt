# Only ./dev bench builds it, and installs Embree for it.
find_library(EMBREE_LIBRARY embree3)
if(EMBREE_LIBRARY)
  add_executable(embree_race EXCLUDE_FROM_ALL embree.cpp)
  target_link_libraries(embree_race PRIVATE tessera_scene tessera_render ${EMBREE_LIBRARY})
  tessera_compile_settings(embree_race)
endif()

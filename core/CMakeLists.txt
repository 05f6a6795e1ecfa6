# Each folder includes only folders that come before it.
foreach(folder base math image model scene simd raster mapping shade render batch compare tools api)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()

# Each folder includes only folders that come before it. So nothing that draws knows of scenes or model files.
foreach(folder base json math simd image world trace denoise raster mapping brdf environment shade path render mesh model scene batch compare tools api)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()

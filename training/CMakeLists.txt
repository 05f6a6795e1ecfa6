# Neither is built unless it is asked for.
add_executable(tessera_record EXCLUDE_FROM_ALL record.cpp)
target_link_libraries(tessera_record PRIVATE tessera_scene tessera_render)
tessera_compile_settings(tessera_record)

add_library(tessera_filter MODULE EXCLUDE_FROM_ALL filter.cpp)
target_compile_features(tessera_filter PRIVATE cxx_std_20)
target_compile_options(tessera_filter PRIVATE -O3 -march=native -ffast-math -fopenmp-simd)

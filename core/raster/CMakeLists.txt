tessera_folder(raster tessera_world tessera_simd)
tessera_kernels(kernels.cpp)

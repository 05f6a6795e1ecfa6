tessera_folder(trace tessera_world tessera_simd)
tessera_kernels(kernels.cpp)

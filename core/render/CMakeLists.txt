tessera_folder(render tessera_path tessera_denoise)
tessera_kernels(kernels.cpp)

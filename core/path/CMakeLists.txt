tessera_folder(path tessera_shade tessera_trace)
tessera_kernels(kernels.cpp)

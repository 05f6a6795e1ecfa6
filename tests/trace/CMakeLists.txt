tessera_tests(trace tessera_trace)

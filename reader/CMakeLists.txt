ctrace_module(reader run libyajl libcjson libcbor libzstd)

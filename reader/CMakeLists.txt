ctrace_module(reader run libyajl libcjson libzstd)

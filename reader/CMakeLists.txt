ctrace_module(reader model libyajl libcjson libzstd)

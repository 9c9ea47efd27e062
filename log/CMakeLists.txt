ctrace_module(log values libzstd libz)

ctrace_module(writer log viewer libcjson libcbor libzstd libz Threads::Threads)

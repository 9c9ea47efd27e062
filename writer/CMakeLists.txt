ctrace_module(writer log viewer libcjson libz Threads::Threads)

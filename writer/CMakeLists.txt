ctrace_module(writer model libcjson libzstd Threads::Threads)

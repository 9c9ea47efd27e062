ctrace_module(writer model libcjson Threads::Threads)

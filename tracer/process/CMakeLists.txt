ctrace_module(process x86_64 libunwind)

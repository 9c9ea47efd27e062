ctrace_module(base)

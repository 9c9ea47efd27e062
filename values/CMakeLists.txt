ctrace_module(values model)

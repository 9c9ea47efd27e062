ctrace_module(model base m)

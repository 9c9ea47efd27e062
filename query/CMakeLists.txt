ctrace_module(query model)

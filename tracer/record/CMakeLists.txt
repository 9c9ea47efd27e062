ctrace_module(record plan model)

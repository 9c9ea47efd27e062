ctrace_module(record plan run)

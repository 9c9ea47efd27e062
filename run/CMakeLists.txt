ctrace_module(run log)

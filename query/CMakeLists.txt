ctrace_module(query run)

ctrace_module(dap query reader)

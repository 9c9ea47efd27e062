ctrace_module(process ${cpu} libunwind)

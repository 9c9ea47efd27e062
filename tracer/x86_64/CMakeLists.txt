ctrace_module(x86_64 base probe libzydis)

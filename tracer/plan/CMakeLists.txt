ctrace_module(plan dwarf x86_64 values)

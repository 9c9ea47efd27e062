ctrace_module(plan dwarf ${cpu} values)

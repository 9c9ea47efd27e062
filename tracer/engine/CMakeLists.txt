ctrace_module(engine process plan)

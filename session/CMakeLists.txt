ctrace_module(session engine record writer reader query)

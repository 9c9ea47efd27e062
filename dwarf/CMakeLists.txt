ctrace_module(dwarf values libdwarf libelf libiberty libzstd libz)

# The flags that the code for the traced program needs on x86-64.
set(cpu_inside_flags -mgeneral-regs-only -fcf-protection=none)
if(CMAKE_C_COMPILER_ID STREQUAL GNU) # it would clear each small struct with a slow `rep stos`
    list(APPEND cpu_inside_flags -mstringop-strategy=unrolled_loop)
endif()

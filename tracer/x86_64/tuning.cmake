# gcc would clear and copy small structs with `rep`, which is slow to start.
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    set(strategy vector_loop:256:noalign,libcall:-1:noalign)
    add_compile_options(-mmemset-strategy=${strategy} -mmemcpy-strategy=${strategy})
endif()

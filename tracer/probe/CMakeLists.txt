# The code for the traced program takes none of the build's flags: a sanitizer, a stack protector
# or a vector register would harm the program.
set(inside_flags -std=gnu11 -D_GNU_SOURCE -O2 -Wall -Wextra -ffreestanding -fno-builtin -fpie -fvisibility=hidden
    ${cpu_inside_flags} -fno-stack-protector -fno-asynchronous-unwind-tables
    -fno-strict-aliasing -nostdlib -static -Wl,--build-id=none -I${PROJECT_SOURCE_DIR})
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    list(APPEND inside_flags -flto=auto)
endif()
set(port ${PROJECT_SOURCE_DIR}/tracer/${cpu})
file(GLOB headers CONFIGURE_DEPENDS *.h inside/*.h ${PROJECT_SOURCE_DIR}/values/walk/*.h
     ${PROJECT_SOURCE_DIR}/abi/*.h ${port}/*.h ${port}/abi/*.h)
file(GLOB walk CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/values/walk/*.c)

function(flat_image name)
    set(script ${CMAKE_CURRENT_SOURCE_DIR}/inside/flat.ld)
    add_custom_command(OUTPUT ${name}.bin
        COMMAND ${CMAKE_C_COMPILER} ${inside_flags} -T ${script} ${ARGN} -o ${name}.bin
        DEPENDS ${ARGN} ${headers} ${script} VERBATIM)
    set_property(SOURCE images.S APPEND PROPERTY OBJECT_DEPENDS
                 ${CMAKE_CURRENT_BINARY_DIR}/${name}.bin)
endfunction()

file(GLOB capture CONFIGURE_DEPENDS *.c)
set(inside ${CMAKE_CURRENT_SOURCE_DIR}/inside)
flat_image(probe ${port}/inside/entry.S ${inside}/run.c ${capture} ${walk})
flat_image(rescue ${port}/inside/rescue_entry.S ${inside}/rescue.c)

add_library(probe STATIC ${capture} images.S)
target_link_libraries(probe PUBLIC values)
target_include_directories(probe PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

# Never linked: it shows the files in inside/ to the compiler's warnings and to the linter.
add_library(probe_checked OBJECT inside/run.c inside/rescue.c)

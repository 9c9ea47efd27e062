# The sample takes none of the build's flags. gcc compiles it, as it uses the most of DWARF.
set(sample ${CMAKE_CURRENT_BINARY_DIR}/sample.so)
set(values ${CMAKE_CURRENT_SOURCE_DIR}/sample/values.c)
set(containers ${CMAKE_CURRENT_SOURCE_DIR}/sample/containers.cpp)
add_custom_command(OUTPUT ${sample}
    COMMAND gcc -g -fPIC -c ${values} -DRUN=run_optimised -O2 -o optimised.o
    COMMAND gcc -g -fPIC -c ${values} -DRUN=run_plain -o plain.o
    COMMAND g++ -g -fPIC -shared optimised.o plain.o ${containers} -o ${sample}
    DEPENDS ${values} ${containers} VERBATIM)

add_library(fuzz_support STATIC asking.c sample_run.c ../unit/record/told_feed.c ${sample})
target_link_libraries(fuzz_support PUBLIC record query writer reader)
target_compile_definitions(fuzz_support PRIVATE SAMPLE="${sample}")

add_executable(ring_seeds ring_seeds.c)
target_link_libraries(ring_seeds PRIVATE fuzz_support)

foreach(name expression history line_table ring_records trace_reader)
    add_executable(fuzz_${name} ${name}.c)
    target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()

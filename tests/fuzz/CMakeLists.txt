# The sample takes none of the build's flags. gcc compiles it, as it uses the most of DWARF.
set(sample ${CMAKE_CURRENT_BINARY_DIR}/sample.so)
set(values ${CMAKE_CURRENT_SOURCE_DIR}/sample/values.c)
set(containers ${CMAKE_CURRENT_SOURCE_DIR}/sample/containers.cpp)
add_custom_command(OUTPUT ${sample}
    COMMAND gcc -g -fPIC -c ${values} -DRUN=run_optimised -O2 -o optimised.o
    COMMAND gcc -g -fPIC -c ${values} -DRUN=run_plain -o plain.o
    COMMAND g++ -g -fPIC -shared optimised.o plain.o ${containers} -o ${sample}
    DEPENDS ${values} ${containers} VERBATIM)

set(from_unit_tests log/memory_store.c log/open_chunks.c log/random_run.c log/toy.c log/toy_sites.c
    log/toy_types.c record/live_feed.c)
list(TRANSFORM from_unit_tests PREPEND ../unit/)
add_library(fuzz_support STATIC asking.c plain_log.c sample_run.c ${from_unit_tests} ${sample})
target_link_libraries(fuzz_support PUBLIC record query writer reader)
target_compile_definitions(fuzz_support PRIVATE SAMPLE="${sample}")

foreach(name log_seeds ring_seeds)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE fuzz_support)
endforeach()

foreach(name expression history line_table log_reader ring_records trace_reader)
    add_executable(fuzz_${name} ${name}.c)
    target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
target_sources(fuzz_log_reader PRIVATE log_mutator.c)

find_package(PkgConfig REQUIRED)
pkg_check_modules(check REQUIRED IMPORTED_TARGET check)

add_library(unit_main STATIC unit.c)
target_link_libraries(unit_main PUBLIC PkgConfig::check)

# Each folder here is one test program, linked to the module of the same name and nothing more.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.c)
list(TRANSFORM suites REPLACE "/.*" "")
list(REMOVE_DUPLICATES suites)
foreach(module ${suites})
    file(GLOB sources CONFIGURE_DEPENDS ${module}/*.c)
    add_executable(test_${module} ${sources})
    target_link_libraries(test_${module} PRIVATE unit_main ${module})
    target_compile_definitions(test_${module} PRIVATE PROJECT_ROOT="${PROJECT_SOURCE_DIR}")
    add_test(NAME ${module} COMMAND test_${module})
    set_tests_properties(${module} PROPERTIES TIMEOUT 120)
endforeach()
target_link_libraries(unit_main PUBLIC libcjson)

# The suites that compile samples share the means to.
target_sources(test_plan PRIVATE dwarf/sample.c)
target_sources(test_record PRIVATE dwarf/sample.c plan/planned.c)

# Those that read logs have a make-believe process write them.
set(toy log/memory_store.c log/open_chunks.c log/random_run.c log/toy.c log/toy_sites.c
    log/toy_types.c)
target_sources(test_run PRIVATE ${toy})
target_sources(test_query PRIVATE ${toy} run/last_steps.c run/opened.c)
target_sources(test_reader PRIVATE ${toy} run/opened.c)

# The reader's tests read what the writer writes.
target_sources(test_reader PRIVATE writer/scratch.c)
target_link_libraries(test_reader PRIVATE writer)

target_sources(test_session PRIVATE writer/scratch.c)
target_sources(test_playback PRIVATE writer/scratch.c)
target_sources(test_engine PRIVATE writer/scratch.c)
target_link_libraries(test_engine PRIVATE writer)

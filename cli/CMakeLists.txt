file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(cli STATIC ${sources})
target_link_libraries(cli PUBLIC engine record writer reader query)

add_executable(ctrace main.c)
target_link_libraries(ctrace PRIVATE cli)
target_compile_definitions(ctrace PRIVATE CTRACE_VERSION="${PROJECT_VERSION}")
set_target_properties(ctrace PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

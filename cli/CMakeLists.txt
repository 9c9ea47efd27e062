file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(cli STATIC ${sources})
target_link_libraries(cli PUBLIC session playback dap)

add_executable(ctrace main.c)
target_link_libraries(ctrace PRIVATE cli)
file(RELATIVE_PATH docs_from_binary ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DOCDIR}/docs)
set_property(SOURCE common/manual.c PROPERTY COMPILE_DEFINITIONS DOCS_FROM_BINARY="${docs_from_binary}")
set_property(SOURCE main.c help/manual_page.c PROPERTY COMPILE_DEFINITIONS
             CTRACE_VERSION="${PROJECT_VERSION}" DOCS_FROM_PREFIX="${CMAKE_INSTALL_DOCDIR}/docs")
set_target_properties(ctrace PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/generated)
# Part of the target ctrace, so that building only that is enough to install.
add_custom_command(TARGET ctrace POST_BUILD
    COMMAND ctrace --generate man > ctrace.1
    COMMAND gzip -9nf ctrace.1
    COMMAND ctrace --generate bash > ctrace.bash
    COMMAND ctrace --generate zsh > _ctrace
    WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/generated)

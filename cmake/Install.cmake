# What `cmake --install` and the package hold.
set(generated ${PROJECT_BINARY_DIR}/generated)

# Debian's zsh looks in vendor-completions for those of packages, and others in site-functions.
install(CODE "
    set(zsh_folder site-functions)
    if(CMAKE_INSTALL_PREFIX STREQUAL /usr AND EXISTS /etc/debian_version)
        set(zsh_folder vendor-completions)
    endif()")
set(data ${CMAKE_INSTALL_DATADIR})
install(TARGETS ctrace)
install(FILES ${generated}/ctrace.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${generated}/ctrace.bash DESTINATION ${data}/bash-completion/completions RENAME ctrace)
install(FILES ${generated}/_ctrace DESTINATION ${data}/zsh/\${zsh_folder})
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/CHANGELOG.md
        ${generated}/copyright TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

function(ctrace_write_copyright)
    set(parts LICENSE cmake/third-party.txt viewer/codemirror-notice.txt)
    list(TRANSFORM parts PREPEND ${PROJECT_SOURCE_DIR}/)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${parts})
    file(WRITE ${generated}/copyright "ctrace\n")
    foreach(part ${parts})
        file(READ ${part} text)
        file(APPEND ${generated}/copyright "\n${text}")
    endforeach()
endfunction()
ctrace_write_copyright()

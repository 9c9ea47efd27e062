# The libraries that ctrace links. Not all of them ship a pkg-config file, so each is looked up
# by a header and a library name.
function(ctrace_dependency target)
    cmake_parse_arguments(ARG "" "HEADER;LIBRARY;PACKAGE" "FOLDERS" ${ARGN})
    find_path(${target}_INCLUDE ${ARG_HEADER} PATH_SUFFIXES ${ARG_FOLDERS})
    find_library(${target}_LIBRARY ${ARG_LIBRARY})
    if(NOT ${target}_INCLUDE OR NOT ${target}_LIBRARY)
        message(FATAL_ERROR "lib${ARG_LIBRARY} is missing: on Debian, install ${ARG_PACKAGE}. "
                            "scripts/name-packages lists what this system needs.")
    endif()
    add_library(${target} UNKNOWN IMPORTED)
    set_target_properties(${target} PROPERTIES
        IMPORTED_LOCATION ${${target}_LIBRARY}
        INTERFACE_INCLUDE_DIRECTORIES ${${target}_INCLUDE})
endfunction()

ctrace_dependency(libelf HEADER gelf.h LIBRARY elf PACKAGE libelf-dev)
ctrace_dependency(libdwarf HEADER libdwarf.h LIBRARY dwarf PACKAGE libdwarf-dev
                  FOLDERS libdwarf libdwarf-0 libdwarf-2)
# Not plain libunwind: it exports its own _Unwind_* functions, which would replace libgcc's.
ctrace_dependency(libunwind HEADER libunwind.h LIBRARY unwind-generic PACKAGE libunwind-dev)
ctrace_dependency(libiberty HEADER libiberty/demangle.h LIBRARY iberty PACKAGE libiberty-dev)
ctrace_dependency(libcjson HEADER cjson/cJSON.h LIBRARY cjson PACKAGE libcjson-dev)
ctrace_dependency(libzydis HEADER Zydis/Zydis.h LIBRARY Zydis PACKAGE libzydis-dev)
ctrace_dependency(libyajl HEADER yajl/yajl_parse.h LIBRARY yajl PACKAGE libyajl-dev)
ctrace_dependency(libzstd HEADER zstd.h LIBRARY zstd PACKAGE libzstd-dev)
ctrace_dependency(libcbor HEADER cbor.h LIBRARY cbor PACKAGE libcbor-dev)
ctrace_dependency(libz HEADER zlib.h LIBRARY z PACKAGE zlib1g-dev)
find_package(Threads REQUIRED)

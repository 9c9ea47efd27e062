# The libraries that ctrace links. Not all of them ship a pkg-config file, so each is looked up
# by a header and a library name.
include(CheckCSourceCompiles)

# scripts/install unpacks a package here if installing it would remove another.
list(PREPEND CMAKE_PREFIX_PATH ${PROJECT_SOURCE_DIR}/build/packages/usr)

function(ctrace_dependency target)
    cmake_parse_arguments(ARG "" "HEADER;LIBRARY;PACKAGE" "FOLDERS" ${ARGN})
    if(NOT EXISTS "${${target}_INCLUDE}/${ARG_HEADER}") # what an earlier run found may be gone
        unset(${target}_INCLUDE CACHE)
        unset(${target}_LIBRARY CACHE)
    endif()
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

# Stops unless this code compiles with the library's headers, which tells whether it is new enough.
function(ctrace_require target need code)
    set(CMAKE_REQUIRED_INCLUDES ${${target}_INCLUDE})
    set(CMAKE_REQUIRED_QUIET ON)
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    check_c_source_compiles("${code}" ${target}_IS_SUITED)
    if(NOT ${target}_IS_SUITED)
        set(place "${${target}_INCLUDE}")
        foreach(finding IS_SUITED INCLUDE LIBRARY) # so that the next run looks again
            unset(${target}_${finding} CACHE)
        endforeach()
        message(FATAL_ERROR "ctrace needs ${need}, and found something else in '${place}'. "
                            "Install it, and name its prefix with -DCMAKE_PREFIX_PATH=DIR.")
    endif()
endfunction()

ctrace_dependency(libelf HEADER gelf.h LIBRARY elf PACKAGE libelf-dev)
ctrace_dependency(libdwarf HEADER libdwarf.h LIBRARY dwarf PACKAGE libdwarf-dev
                  FOLDERS libdwarf libdwarf-0 libdwarf-2)
# Not plain libunwind: it exports its own _Unwind_* functions, which would replace libgcc's.
ctrace_dependency(libunwind HEADER libunwind.h LIBRARY unwind-generic PACKAGE libunwind-dev)
ctrace_dependency(libiberty HEADER demangle.h LIBRARY iberty PACKAGE libiberty-dev
                  FOLDERS libiberty)
ctrace_dependency(libcjson HEADER cjson/cJSON.h LIBRARY cjson PACKAGE libcjson-dev)
ctrace_dependency(libzydis HEADER Zydis/Zydis.h LIBRARY Zydis PACKAGE libzydis-dev)
ctrace_dependency(libyajl HEADER yajl/yajl_parse.h LIBRARY yajl PACKAGE libyajl-dev)
ctrace_dependency(libzstd HEADER zstd.h LIBRARY zstd PACKAGE libzstd-dev)
ctrace_dependency(libcbor HEADER cbor.h LIBRARY cbor PACKAGE libcbor-dev)
ctrace_dependency(libz HEADER zlib.h LIBRARY z PACKAGE zlib1g-dev)
find_package(Threads REQUIRED)

find_path(libc_INCLUDE stdio.h)
ctrace_require(libc "glibc 2.34 or later" "#include <features.h>
    int suited[__GLIBC_PREREQ(2, 34) ? 1 : -1];")
ctrace_require(libzydis "Zydis 4" "#include <Zydis/Zydis.h>
    int suited[ZYDIS_VERSION_MAJOR(ZYDIS_VERSION) == 4 ? 1 : -1];")
ctrace_require(libyajl "yajl 2" "#include <yajl/yajl_version.h>
    int suited[YAJL_MAJOR == 2 ? 1 : -1];")
ctrace_require(libzstd "zstd 1.4 or later" "#include <zstd.h>
    int suited[ZSTD_VERSION_NUMBER >= 10400 ? 1 : -1];")
ctrace_require(libelf "the libelf of elfutils 0.165 or later" "#include <gelf.h>
    int suited[sizeof(&elf_compress)];")
ctrace_require(libunwind "the libunwind of nongnu.org, not LLVM's" "#include <libunwind.h>
    int suited[sizeof(&unw_create_addr_space)];")

// An instance of libdwarf over chosen sections of an ELF file. It is handed bytes, not the file, so
// it holds no descriptor, follows no link to another file, and never sees the range and location
// lists, on which its older versions crash if they are damaged.
#pragma once
#include "dwarf/elf_private.h"
#include "dwarf/libdwarf_compat.h"

// All zeros is a closed one. It must not move while it is open.
struct library {
    Dwarf_Debug debug; // NULL if the file has none of the sections
    Dwarf_Error error; // for every call to fill in, and library_ok() to free
    compat_object object;
    VECTOR(struct elf_section) sections;
};

// `names` ends with NULL. Close the library even if this fails.
MUST_USE struct error *library_open(struct library *library, struct elf_file *file,
                                    const char *const *names);
void library_close(struct library *library);

// Whether a call that was given &library->error has succeeded.
bool library_ok(struct library *library, int status);

// The failure of the call that has just returned DW_DLV_ERROR.
MUST_USE struct error *library_failure(struct library *library, const struct elf_file *file);

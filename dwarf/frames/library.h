// An instance of libdwarf over one section of call frame information. It is handed bytes, not the
// file, so it holds no descriptor, follows no link, and sees nothing that has not been checked.
#pragma once
#include "dwarf/elf/elf_sections.h"
#include "dwarf/frames/libdwarf_compat.h"

// All zeros is a closed one. It must not move while it is open.
struct library {
    Dwarf_Debug debug; // NULL unless it is open
    Dwarf_Error error; // for every call to fill in, and library_ok() to free
    compat_object object;
    struct elf_section section;
};

// Leaves `debug` NULL if it fails. Close the library even then.
void library_open(struct library *library, struct elf_section section);
void library_close(struct library *library);

// Whether a call that was given &library->error has succeeded.
bool library_ok(struct library *library, int status);

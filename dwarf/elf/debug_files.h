// The files that hold debug information for another.
#pragma once
#include "dwarf/elf/debug_search.h"
#include "dwarf/elf/elf_file.h"

// The folder of `path`, absolute if `path` exists. The caller frees it.
char *real_folder_of(const char *path);

// If the file has no DWARF, looks for its separate debug file, by build id and by .gnu_debuglink.
// From then on that supplies its debug sections and more symbols. Fails if only files that do not
// match are found; and if `is_expected`, also if the link leads nowhere.
MUST_USE struct error *elf_file_find_debug_file(struct elf_file *file,
                                                const struct debug_search *search,
                                                bool is_expected);

// The file in which dwz has put what `file` shares with others. *ret is NULL if it names none.
MUST_USE struct error *open_dwz_file(struct elf_file *file, const struct debug_search *search,
                                     struct elf_file **ret);

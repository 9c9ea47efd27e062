// The sections of a .dwo file, and the parts of a .dwp package that stand for one.
#pragma once
#include "dwarf/entries/split_lists.h"

typedef VECTOR(struct split_sections) split_list;

// Adds one item for each section of DIEs in a .dwo file, or for each unit in a package.
MUST_USE struct error *split_sections_list(struct elf_file *file, split_list *list);

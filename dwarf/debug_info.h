// The DWARF of one ELF file. Opening it lists the functions; the rest is read function by
// function. All that it returns lives until it is closed. Addresses are before any load bias.
// Source paths are absolute and plain, and equal paths are the same pointer.
//
// The subfolders are layers, and each uses only those above it in this list:
//
//     data/       the plain structs that callers are given
//     elf/        the container: segments, sections, symbols, and separate debug files
//     entries/    DIEs and their attributes
//     units/      the units of a file, also those in dwz, .dwo and .dwp files
//     lines/      line tables
//     locations/  range lists, location lists and expressions
//     frames/     call frame information; the only user of libdwarf
//     names/      the names of functions and types
//     types/      types, which are read by recursion
//     functions/  the scopes and variables of one function
//     index/      all functions and static variables of the file, by address
#pragma once
#include "dwarf/data/index_entries.h"
#include "dwarf/elf/debug_search.h"
#include "dwarf/elf/elf_file.h"
#include "dwarf/functions/inlined_search.h"
#include "dwarf/types/debug_type.h"

struct debug_info;

// Succeeds with no functions if the file has no DWARF. `file` must outlive the result.
MUST_USE struct error *debug_info_open(struct elf_file *file, const struct debug_search *search,
                                       struct debug_info **ret);
void debug_info_close(struct debug_info *info);

// Sorted by entry. No two share an address.
const struct debug_function *debug_info_functions(const struct debug_info *info, size_t *count);

// The function whose ranges hold `address`, or NULL.
const struct debug_function *debug_info_function_at(const struct debug_info *info,
                                                    uint64_t address);

// Why some of the file's code is not listed as its source has it, and what to do about that; or
// NULL.
const char *debug_info_problem(const struct debug_info *info);

// Whether other functions may hold inlined copies of this one.
bool debug_info_may_be_inlined(struct debug_info *info, const struct debug_function *function);

// False if the function holds no inlined call that the search wants. Far quicker than its body.
bool debug_info_may_inline(struct debug_info *info, const struct debug_function *function,
                           struct inlined_search *search);

// Reads the function anew at each call: keep the result.
MUST_USE struct error *debug_info_body(struct debug_info *info,
                                       const struct debug_function *function,
                                       const struct function_body **ret);

// Only the function's place, rows and `is_compiler_made`, which is far quicker than its body. Fails
// if it has no rows.
bool debug_info_outline(struct debug_info *info, const struct debug_function *function,
                        struct function_body *body);

// The `unit_path` that its body would have, without reading any lines; or NULL.
const char *debug_info_unit_path(struct debug_info *info, const struct debug_function *function);

// The class or struct of this name, as die_qualified_name() spells it. NULL if there is none
// outside functions, or if there are several that disagree.
struct debug_type *debug_info_type_named(struct debug_info *info, const char *qualified_name);

// The first call of any of the following searches the whole file. They leave out the variables that
// the compiler made up.
const struct debug_static *debug_info_statics(struct debug_info *info, size_t *count);

// The one whose bytes hold `address`, or NULL.
const struct debug_static *debug_info_static_at(struct debug_info *info, uint64_t address,
                                                bool is_thread_local);

// Gives the same pointer each time.
const struct debug_variable *debug_info_static_variable(struct debug_info *info,
                                                        const struct debug_static *found);

// Both in one, for a variable that is not thread-local.
const struct debug_variable *debug_info_variable_at(struct debug_info *info, uint64_t address);

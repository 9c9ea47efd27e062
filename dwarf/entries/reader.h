// The state that all parts of the DWARF reader share: one file's sections and units.
#pragma once
#include "base/arena.h"
#include "base/map.h"
#include "dwarf/data/index_entries.h"
#include "dwarf/elf/debug_search.h"
#include "dwarf/elf/elf_file.h"
#include "dwarf/elf/elf_private.h"
#include "dwarf/elf/elf_sections.h"
#include "dwarf/entries/abbreviations.h"
#include "dwarf/entries/line_sections.h"

#include <dwarf.h>

// A section of DIEs, and those of the same file that they refer to. All such sections are counted
// end to end, and a DIE's id is its place in that count. No DIE has the id 0.
struct die_sections {
    struct bytes dies, abbreviations, string_offsets;
    struct line_sections lines;
    uint64_t first_id;
    bool holds_old_type_units; // .debug_types
};

struct unit {
    struct reader *reader;
    uint64_t start, root; // as ids: of its header, and of its first DIE
    unsigned version, offset_size;
    const char *name, *folder; // as DWARF spells them; never NULL
    bool is_c, is_rust, is_assembly, is_from_gcc, has_optimise_flag, has_lines;
    bool is_cpp, is_fortran;
    bool counts_from_one;     // the language's arrays do, unless they say otherwise
    bool has_unusual_results; // the language or an option returns them in a way of its own
    uint64_t line_offset, base_address, address_base, range_base, location_base;
    struct unit_lines *lines;                  // NULL until they are asked for
    const struct local_members *local_members; // likewise
    const struct code_ranges *code;            // likewise
    const struct unit_scopes *scopes;          // likewise

    const struct die_sections *sections;
    const struct abbreviations *abbreviations;
    struct bytes bytes; // with the header
    unsigned tag;       // of its root
    const struct line_sections *line_sections;
    const struct split_lists *split_lists; // NULL unless it is from a .dwo file
    uint64_t string_base;
    uint64_t split_id; // what a skeleton and its unit in a .dwo file have in common
    bool is_used;      // not a skeleton, nor a part of a dwz file that only other programs need
    // The DIE whose children were last read to their end, so that they need not be skipped again.
    uint64_t last_parent, last_parent_end;
};

static inline struct unit_format unit_format_of(const struct unit *unit)
{
    return (struct unit_format){ unit->version, unit->offset_size };
}

// Whether functions and variables are to be looked for in it.
static inline bool unit_may_define(const struct unit *unit)
{
    return unit->is_used && !unit->is_assembly && unit->tag != DW_TAG_type_unit;
}

enum linker { LINKER_OTHER, LINKER_GOLD, LINKER_LLD };

struct reader {
    struct elf_file *file;
    enum linker linker;
    struct arena arena;        // holds all that callers are given
    VECTOR(struct unit) units; // by id
    struct map signatures;     // of a type unit -> the id of its type, as a uint64_t *
    struct debug_search search;
    VECTOR(struct elf_file *) companions; // the dwz, .dwo and .dwp files
    const char *problem;                  // see debug_info_problem()

    struct die_sections shared; // of the dwz file
    uint64_t next_id;
    struct text_map abbreviation_tables;
    struct bytes addresses, ranges, range_lists, locations, location_lists;
    struct map list_capacities; // see split_lists.c

    char *current_folder;
    struct text_map paths; // -> the one copy of each

    struct map types;    // by id
    unsigned type_depth; // how many are being read, one inside the other
    struct definition_index *definitions;
    const char *main_crate; // of a Rust program; NULL until it is asked for
};

// The unit that the DIE with this id would lie in, or NULL.
struct unit *reader_unit_at(const struct reader *reader, uint64_t id);

// Sets `problem`, unless there is one already.
__attribute__((format(printf, 2, 3))) void reader_note_problem(struct reader *reader,
                                                               const char *format, ...);

// Copies the items of a vector into the reader's arena.
#define READER_KEEP(reader, vector)                                                                \
    arena_copy(&(reader)->arena, (vector)->items, (vector)->count * sizeof(*(vector)->items))

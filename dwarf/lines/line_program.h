// Decodes one table of .debug_line, versions 2 to 5, from plain bytes that need not be trusted.
// libdwarf's own decoder puts rows in the wrong file and loses others.
#pragma once
#include "base/error.h"
#include "base/vector.h"
#include "dwarf/entries/line_sections.h"

// Both point into the sections.
struct table_file {
    const char *name;   // NULL if it is not known, as for file 0 before DWARF 5
    const char *folder; // "" for that of the compilation
};

struct table_row {
    uint64_t address;
    uint32_t file; // may lie outside `files`
    uint32_t line;
    bool is_statement, ends_prologue;
    uint32_t view; // see struct line_row
};

// It has rows, their addresses never fall, and all lie in [start, end).
struct table_sequence {
    uint64_t start, end;
    size_t first_row, row_count;
};

struct line_table {
    VECTOR(struct table_file) files; // by the number that rows and DW_AT_decl_file use
    VECTOR(struct table_row) rows;
    VECTOR(struct table_sequence) sequences;
};

// `table` must be all zeros, and be freed even if this fails.
MUST_USE struct error *line_table_decode(const struct line_sections *sections, uint64_t offset,
                                         struct line_table *table);
void line_table_free(struct line_table *table);

// What the debug information says of one function: its lines, scopes and variables.
#pragma once
#include "dwarf/data/location.h"
#include "values/types/debug_type.h"

struct address_range {
    uint64_t start, end;
};

struct line_row {
    uint64_t address;
    const char *path;
    uint32_t line; // 0: this code belongs to no line
    bool is_statement, ends_prologue;
    uint32_t view; // counts the rows of one address from 0; gcc's location lists refer to it
};

struct debug_variable {
    const char *name;
    struct debug_type *type;
    const char *path; // of its declaration; NULL if not known
    uint32_t line;
    bool is_parameter;
    struct location_list locations; // empty if it was optimised out
};

// A call whose body the compiler has copied into the caller.
struct inlined_call {
    uint32_t index;   // counts those of one function, each after the one that holds it
    const char *path; // of the definition; NULL if not known
    uint32_t line;
    const char *call_path; // likewise
    uint32_t call_line;    // 0 if it is not known, or not in the file that defines the caller
    uint64_t entry;        // where gcc says that the call begins; else 0
    uint32_t entry_view;
    struct debug_type *result;
    bool is_compiler_made;
    bool is_split_part; // the rest of its caller, which gcc has split off and then put back
};

// What a call would pass, had gcc not removed the parameter from its callee.
struct removed_argument {
    uint64_t return_address;
    uint64_t parameter;         // as in OPERATION_PASSED
    struct location_list value; // a single PART_VALUE, which holds at the call
};

// Left out of a scope are variables without a name, `extern` declarations, and those that the
// compiler made up (__func__, __vla_expr0), except for parameters such as `this`, and the
// captures of a lambda.
struct debug_scope {
    const struct address_range *ranges;
    size_t range_count;
    const uint64_t *points; // addresses at which gcc lists statements of it, but no code
    size_t point_count;
    uint32_t last_line; // of a block in gcc's optimised code, as far as its code tells; else 0
    const struct inlined_call *call;        // set just when `inlined_name` is
    const char *inlined_name;               // set if this is the body of an inlined call
    const struct debug_variable *variables; // parameters first, then in order of declaration
    size_t variable_count;
    // Its `extern` declarations, which hide the locals around it. They have no type or location.
    const struct debug_variable *outer_names;
    size_t outer_name_count;
    const struct debug_scope *children;
    size_t child_count;
    const struct child_index *child_index; // NULL if there are few; see child_index.h
    const struct removed_argument *removed_arguments;
    size_t removed_argument_count;
};

// How a function returns its result, as far as DWARF tells.
enum convention {
    CONVENTION_USUAL,
    CONVENTION_UNSTATED, // gcc does not say that a function is `ms_abi`
    CONVENTION_MICROSOFT,
    CONVENTION_SCALARS, // only numbers and pointers are known to come back as they do in C
    CONVENTION_OTHER,
};

struct function_body {
    const char *path;      // of the definition; that of its first row where DWARF names none
    uint32_t line;         // likewise; at least 1
    const char *unit_path; // the source file that was compiled
    bool is_optimised;     // the compiler's own record says so, or the function shows signs of it
    bool is_unoptimised;   // for certain; a small Rust function may show no sign of either
    bool is_from_gcc, is_rust;
    bool is_external;
    bool is_compiler_made; // see compiler_made.h
    bool is_c;             // and not C++, Rust or another language
    enum convention convention;
    struct debug_type *result; // DEBUG_VOID for none
    // As a location whose single part is a PART_VALUE.
    struct location_list frame_base;
    struct debug_scope scope;
    uint32_t inlined_count;
    const struct line_row *rows; // those inside its ranges, by address, else in the table's order
    size_t row_count;
};

// Whether the instruction at `address` is the scope's.
bool debug_scope_holds(const struct debug_scope *scope, uint64_t address);

// Whether any view of the address may be: it also counts where the scope has just ended.
bool debug_scope_touches(const struct debug_scope *scope, uint64_t address);

// In gcc's optimised code: whether the row was written for the instruction at its address. The
// others mark where statements begin, which may be far from their code.
static inline bool row_describes_code(const struct function_body *body, const struct line_row *row)
{
    return !row->is_statement && row->line &&
           (row + 1 == body->rows + body->row_count || row[1].address != row->address);
}

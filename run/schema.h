// What the events of a log refer to: types, variables, sites, names of code, and threads.
#pragma once
#include "log/site.h"
#include "model/catalog.h"
#include "model/thrown.h"
#include "run/types.h"

// On Linux a program's own data lies below its libraries and all stacks.
#define LIBRARIES_START 0x680000000000

struct stored_variable {
    struct variable_spec spec; // without its shape, which depends on how much is shown
    struct debug_type *type;
    const struct name *name;
    uint32_t slot;    // dense; the same for variables of one name and type, wherever they are
    uint32_t unloads; // how many there had been when it was first seen
    bool is_readable; // its dimensions and indirections fit its type
};

struct stored_site {
    uint32_t number;
    enum visit_kind kind;
    const struct source_file *file;  // NULL for a return
    const struct function *function; // of a call
    const char *function_name;       // NULL unless it is a call, or a frame has returned here
    uint32_t line, variable_count;
    const struct stored_variable *const *variables;
    const char *const *instructions;
    size_t instruction_count;
};

// A library has gone before this step, or the whole program.
struct unload {
    uint64_t step;
    bool is_exec;
};

// Call schema_init() first. It must not move.
struct schema {
    struct catalog *catalog;
    struct arena arena;
    text_list texts;
    struct stored_types types;
    VECTOR(struct stored_variable *) variables;
    VECTOR(const struct stored_site *) sites;
    VECTOR(uint64_t) thread_starts; // the first step of each, from thread 1 on
    VECTOR(uint64_t) thread_ids;    // likewise, the kernel's id or 0
    VECTOR(struct thrown) throws;
    VECTOR(struct unload) unloads;
    VECTOR(struct cursor) visited; // the record of each chunk of steps
    struct text_map slots, derived;
    struct map vtables; // its type; or the schema itself, if only `derived` tells that
    struct map code;
    uint32_t slot_count;
};

// The catalog must outlive the schema.
void schema_init(struct schema *schema, struct catalog *catalog);
void schema_free(struct schema *schema);

// Adds these records. Fails if they make no sense.
bool schema_take(struct schema *schema, struct cursor records);

// The name that the function at the address had at that step, or NULL.
const char *schema_function_name(const struct schema *schema, uint64_t address, uint64_t step);

// Whether the variable lies at its static address at that step.
bool schema_has_static(const struct schema *schema, const struct stored_variable *variable,
                       uint64_t step);

// What an object with this vtable really is, or NULL.
struct debug_type *schema_derived(struct schema *schema, struct debug_type *declared,
                                  uint64_t vtable);

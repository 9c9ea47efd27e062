// Defines each thing in a log before its first use: texts, types, variables, sites and threads.
#pragma once
#include "log/codec.h"
#include "log/places.h"
#include "log/site.h"
#include "model/thrown.h"
#include "values/observation.h"

// What the writer of a log asks about the run.
struct log_source {
    struct shapes *shapes;
    // For the `origin` of a region that is gone, less one. NULL if there is no such site.
    const struct log_site *(*ending_site)(void *context, uint32_t number);
    // Of the function that starts at the address, or NULL.
    const char *(*function_name)(void *context, uint64_t address);
    void *context;
    // The kernel's id of the thread with this key, or 0. It is asked once, at its first step.
    uint64_t (*thread_id)(void *context, uint32_t key);
};

struct defined_site {
    uint32_t number;
    uint32_t chunk;      // one more than the latest one that has a fact at this site
    uint32_t visited_in; // likewise, that has a visit
    enum visit_kind kind;
    uint64_t fact_address; // of that fact
    uint64_t places_epoch; // the writer's, if the places are still those that this site always has
    struct last_place *places[];
};

// Set `source`, and perhaps `new_path`; the rest starts as zeros.
struct schema_writer {
    struct log_source source;
    void (*new_path)(void *context, const char *path); // is called with each source file, once
    void *context;

    struct buffer out; // the definitions that no chunk has yet
    struct arena arena;
    struct text_map texts, paths, derived;
    struct map variables, code;
    bool has_forgotten_code;
    VECTOR(struct defined_site *) sites; // by their index
    VECTOR(uint32_t) type_numbers;       // by the index of their shape; one more
    VECTOR(struct shape *) untargeted;
    uint32_t text_count, type_count, variable_count, site_count;
};

struct defined_site *schema_define_site(struct schema_writer *schema, const struct log_site *site);

static inline struct defined_site *schema_site(struct schema_writer *schema,
                                               const struct log_site *site)
{
    struct defined_site *known =
        site->index < schema->sites.count ? schema->sites.items[site->index] : NULL;
    return known ? known : schema_define_site(schema, site);
}

// The answer's `origin`, in the log's numbers.
uint32_t schema_origin(struct schema_writer *schema, const struct region_answer *answer);

// One more than the log's number of the site that `ending_site` has for one less than `mark`, or 0.
uint32_t schema_line(struct schema_writer *schema, uint32_t mark);

// Names the function at this address, unless that has been done.
void schema_add_code(struct schema_writer *schema, uint64_t address, uint64_t step);

// An object that has this vtable is of this type, whatever points to it.
void schema_add_vtable(struct schema_writer *schema, uint64_t vtable, struct shape *type);

// Defines the classes and functions that the observation names.
void schema_add_names(struct schema_writer *schema, const struct observation *seen, uint64_t step);

// Code has been unloaded, so an address may now have another name.
void schema_forget_code(struct schema_writer *schema, uint64_t step, bool is_exec);

void schema_add_throw(struct schema_writer *schema, const struct thrown *thrown);
void schema_add_thread(struct schema_writer *schema, uint32_t key, uint64_t first_step);

void schema_writer_free(struct schema_writer *schema);

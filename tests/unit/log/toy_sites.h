// What a plan is to a real process: the toy's shapes, variables and sites, each made once.
#pragma once
#include "tests/unit/log/toy.h"

// It must not move.
struct toy_sites {
    struct table_area tables;
    struct shapes shapes;
    struct text_map known;
    uint32_t variable_count;
    VECTOR(const struct log_site *) sites;
};

void toy_sites_init(struct toy_sites *sites, struct value_limits limits);
void toy_sites_free(struct toy_sites *sites);

const struct variable_spec *toy_spec(struct toy_sites *sites, const struct toy_frame *frame,
                                     const char *name, struct debug_type *type, bool is_argument);

// For the frame's line, with the variables that it has now.
const struct log_site *toy_site(struct toy_sites *sites, enum visit_kind kind,
                                const struct toy_frame *frame);

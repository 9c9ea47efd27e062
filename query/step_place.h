// One execution of a line.
#pragma once
#include "model/catalog.h"
#include "model/source_text.h"

struct step_place {
    uint64_t step;
    const struct function *function;
    const struct source_file *file; // NULL: nowhere
    uint32_t line;
};

static inline struct source_line place_text(const struct source_text *sources,
                                            const struct step_place *place)
{
    return place->file ? source_line(sources, place->file, place->line) : (struct source_line){ 0 };
}

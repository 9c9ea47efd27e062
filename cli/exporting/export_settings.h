// The options of `ctrace export`.
#pragma once
#include "cli/reading/reading.h"

struct export_settings {
    struct filter_settings filters;
    const char *output;
    const char *name, *source, *float_style;
    word_list labels, watched;
    uint64_t max_size, thread, records;
};

static inline bool export_is_filtered(const struct export_settings *settings)
{
    const struct filter_settings *filters = &settings->filters;
    return filters->entries.count || filters->lines.count || filters->steps || filters->fuel;
}

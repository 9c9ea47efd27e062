// The options of `ctrace export`.
#pragma once
#include "playback/filters.h"

struct export_settings {
    struct filter_settings filters;
    const char *output;
    const char *name, *source, *float_style;
    word_list labels, watched;
    uint64_t max_size, records;
    bool binary;
};

static inline bool export_is_filtered(const struct export_settings *settings)
{
    const struct filter_settings *filters = &settings->filters;
    return filters->entries.count || filters->lines.count || filters->steps || filters->fuel ||
           filters->thread;
}

static inline uint64_t export_max_size(const struct export_settings *settings, uint64_t usual)
{
    return settings->max_size == NOT_GIVEN ? usual : settings->max_size;
}

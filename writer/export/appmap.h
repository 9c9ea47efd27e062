// The sink that writes AppMap 1.13.1: calls, arguments and results.
#pragma once
#include "model/thrown.h"
#include "writer/export/export.h"

struct appmap_options {
    const struct thrown *throws; // those of the log, if there is one
    size_t throw_count;
    const char *name; // NULL for the program's
    const char *const *labels;
    size_t label_count;
    uint64_t max_size; // calls that would take the file past about this are left out; 0: no limit
};

// Borrows the texts of the options.
struct sink *appmap_create(const struct export_context *context,
                           const struct appmap_options *options);

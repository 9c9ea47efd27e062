// A variable's value as Graphery's JSON.
#pragma once
#include "base/buffer.h"
#include "base/map.h"
#include "model/value.h"

// Bytes that the line of this step has written.
struct graphery_write {
    uint64_t address, size, step;
};

// The values that a line has written, each once, as JSON with commas between them.
struct graphery_accesses {
    const struct graphery_write *writes;
    size_t write_count;
    struct buffer json;
    struct map listed; // by address
};

// `key` numbers the variable, and so decides its colour. NULL gives the placeholder, Init.
void graphery_value_json(struct buffer *out, const struct variable *variable, size_t key,
                         struct graphery_accesses *accesses);

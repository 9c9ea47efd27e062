// Other recorders keep a value at a numbered place, bind variables to places, and write only
// changes.
#pragma once
#include "reader/decode/decoding.h"

// All zeros is a set without any places.
struct cells {
    struct map by_place;
};

// These take the payloads of CellValue, CompoundValue or AssignCell, and of AssignCompoundItem.
void cells_set(struct cells *cells, struct decoding *decoding, const struct json_node *payload);
void cells_set_item(struct cells *cells, struct decoding *decoding,
                    const struct json_node *payload);

// A copy in `arena`, with what the places hold now for each VALUE_CELL.
const struct value *cells_resolve(const struct cells *cells, struct arena *arena,
                                  const struct value *value);

void cells_free(struct cells *cells);

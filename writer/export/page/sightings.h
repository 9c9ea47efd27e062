// Each time that something behind a pointer was seen to differ. With these the page can draw a
// whole list, though any one step reaches only a few of its nodes.
#pragma once
#include "base/buffer.h"
#include "base/vector.h"

#include <stdbool.h>
#include <stdint.h>

struct sighting {
    uint64_t address;
    uint32_t step, node;
};

// All zeros is an empty list.
struct sightings {
    VECTOR(struct sighting) all;
    uint64_t *latest; // hashes, by a hash of the address
};

// Whether the object is not as it was last seen. `hash` covers its own bytes.
bool sightings_differ(struct sightings *sightings, uint64_t address, uint64_t hash);

// For a new thread, which is shown only what was seen from its first step on.
void sightings_start_afresh(struct sightings *sightings);

// By address, then by step. viewer/data/sightings.js reads this.
void sightings_write(struct sightings *sightings, struct buffer *out);
void sightings_free(struct sightings *sightings);

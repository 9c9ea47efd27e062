// What one snapshot has seen, as plain lists: the places of its variables, the bytes that its walks
// have read, and the answers that they got. That is all that a log needs to repeat the walks.
#pragma once
#include "base/vector.h"
#include "values/variable.h"
#include "values/walk/items.h"
#include "values/walk/region.h"

struct memory_read {
    uint64_t address, size;
    const uint8_t *bytes;
};

typedef VECTOR(struct memory_read) read_list;

struct region_answer {
    uint64_t address;
    uint64_t start, end; // these and the rest are 0 for REGION_UNKNOWN
    uint32_t origin;     // see struct record_region
    uint8_t kind, flags;
    uint32_t maker; // one more than the number of the site whose line made the block, or 0
};

struct derived_answer {
    uint64_t vtable;
    uint32_t declared, actual; // indexes of shapes
};

// The bytes are borrowed from the snapshot. Set the first two members; the rest starts as zeros.
struct observation {
    struct shapes *shapes;
    bool is_near; // it leaves out every byte that the values do not show

    bool is_partial; // it has followed no pointers that its walks would have
    VECTOR(struct variable_place) places;
    read_list reads;
    VECTOR(struct region_answer) regions;
    VECTOR(struct derived_answer) derived;
    VECTOR(uint64_t) unreadable; // addresses at which a read has ended
    VECTOR(uint64_t) withheld;   // addresses of bytes that are left out, and are not 0
    VECTOR(uint64_t) code;       // what pointers to functions hold
    struct arena scratch;
};

// Empties the lists, and makes room for so many variables.
void observation_begin(struct observation *self, size_t variable_count);

// Adds the record_variable at `at`, which is not trusted, and returns where the next one starts.
// `state` is PLACE_PRESENT, or one of the two for an unset variable.
const uint8_t *observation_add(struct observation *self, const struct variable_spec *variable,
                               enum place_state state, const uint8_t *at, const uint8_t *end);

// Whether that record has the variable's `plain_size`, and so needs no decoding. If so, this gives
// its address, which may be 0, and its bytes.
static inline bool record_is_plain(const struct variable_spec *variable, const uint8_t *at,
                                   const uint8_t *end, struct memory_read *contents)
{
    const volatile struct record_variable *header = (const struct record_variable *)at;
    uint64_t size = variable->plain_size;
    if ((size_t)(end - at) < sizeof(*header) + RECORD_PADDED(size) || header->size != size ||
        header->state != RECORD_FLAT)
        return false;
    *contents = (struct memory_read){ header->address, size, at + sizeof(*header) };
    return contents->address + size > contents->address;
}

// The same as observation_add() with PLACE_PRESENT, and quicker for most variables.
static inline const uint8_t *observation_add_present(struct observation *self,
                                                     const struct variable_spec *variable,
                                                     const uint8_t *at, const uint8_t *end)
{
    struct memory_read read;
    if (!record_is_plain(variable, at, end, &read) ||
        (self->is_near && !variable->shape->is_number) ||
        (!read.address && read.size > sizeof(uint64_t)))
        return observation_add(self, variable, PLACE_PRESENT, at, end);
    self->places.items[self->places.count++] =
        read.address ? (struct variable_place){ read.address, .state = PLACE_PRESENT }
                     : (struct variable_place){ 0, PLACE_PRESENT, (uint32_t)read.size, read.bytes };
    if (read.address)
        vector_push(&self->reads, read);
    return read.bytes + RECORD_PADDED(read.size);
}

// For a variable whose bytes are known anyway.
static inline void observation_add_place(struct observation *observation,
                                         struct variable_place place)
{
    observation->places.items[observation->places.count++] = place;
}

// Returns where the next record_variable starts.
const uint8_t *observation_skip(const uint8_t *at, const uint8_t *end);

// Fails if the item is no valid record_region.
bool region_answer_read(const uint8_t *item, size_t size, struct region_answer *answer);

void observation_free(struct observation *self);

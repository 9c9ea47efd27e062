// The places of variables, of which a chunk holds only the changes.
#pragma once
#include "log/format.h"
#include "log/stacks.h"
#include "values/variable.h"
#include "values/walk/walker.h"

// Where a variable lay when the present chunk last showed it.
struct last_place {
    uint32_t chunk; // one more than its number
    uint32_t state; // as the log has it
    uint64_t address;
    uint32_t size;
    uint32_t number;   // of the variable
    uint64_t word;     // its bytes, if they fit
    bool is_relied_on; // by the `places_epoch` of some site
    struct buffer bytes;
};

enum { LONGEST_SHORT_PLACE = 4 * LONGEST_NUMBER + sizeof(uint64_t) };

// Of a place that has at most so many bytes.
static inline uint64_t place_word(const struct variable_place *place)
{
    if (place->size == sizeof(loose_word))
        return *(const loose_word *)place->bytes;
    if (place->size == sizeof(loose_half))
        return *(const loose_half *)place->bytes;
    uint64_t word = 0;
    for (size_t i = place->size; i-- > 0;)
        word = word << 8 | place->bytes[i];
    return word;
}

static inline bool place_is_last(const struct last_place *last, const struct variable_place *place,
                                 uint32_t chunk, uint64_t frame_address)
{
    uint64_t base = last->state & PLACE_IN_FRAME ? frame_address : 0;
    return last->chunk == chunk && (last->state & PLACE_STATE_MASK) == place->state &&
           base + last->address == place->address && last->size == place->size &&
           (!place->size || (place->size <= sizeof(last->word)
                                 ? last->word == place_word(place)
                                 : memcmp(last->bytes.bytes, place->bytes, place->size) == 0));
}

// `index` is that of the variable in its site.
static ALWAYS_INLINE void place_put(struct buffer *out, size_t index, struct last_place *last,
                                    const struct variable_place *place, uint32_t chunk,
                                    uint64_t frame_address)
{
    bool in_frame = place->address && is_near_frame(frame_address, place->address),
         is_short = place->size <= sizeof(last->word);
    uint32_t state = place->state | (in_frame         ? PLACE_IN_FRAME
                                     : place->address ? PLACE_AT_ADDRESS
                                                      : 0);
    uint64_t address = place->address - (in_frame ? frame_address : 0),
             word = is_short ? place_word(place) : 0;
    last->chunk = chunk;
    last->state = state;
    last->address = address;
    last->size = place->size;
    last->word = word;
    last->is_relied_on = false;
    uint8_t *start = (uint8_t *)buffer_reserve(out, LONGEST_SHORT_PLACE), *at = start;
    *at++ = OP_PLACE;
    at = number_at(at, index);
    *at++ = (uint8_t)state;
    if (place->address)
        at = number_at(at, zigzag(address));
    at = number_at(at, place->size);
    *(loose_word *)at = word;
    out->size += (size_t)(at - start) + (is_short ? place->size : 0);
    if (is_short)
        return;
    last->bytes.size = 0;
    buffer_add(&last->bytes, place->bytes, place->size);
    buffer_add(out, last->bytes.bytes, place->size);
}

// What the two halves of the decoder share: objects.c reads objects, and links.c what they lead to.
#pragma once
#include "values/decode/scalars.h"
#include "values/decode/value_source.h"
#include "values/shape/layout.h"
#include "values/walk/items.h"
#include "values/walk/walk.h"

struct value_reader {
    struct value_source source;
    struct shapes *shapes;
    const uint64_t *dimensions; // of the variable, or of what it points to
    uint32_t pieces_left;       // links that were scribbled on must not multiply the work
    uint64_t parts;             // that have been read
    unsigned nesting;
    const uint8_t *gaps;           // see struct variable_spec
    bool follows_nothing;          // pointers are shown as addresses
    bool is_in_last_seen;          // it is behind a pointer that is marked so already
    bool keeps_parts, is_in_unset; // the next value, or all, are not collapsed into one <unset>
};

struct piece {
    const struct layout *layout;
    const uint8_t *packed, *links;
    uint32_t count, budget;
    uint64_t address;          // of the first object; 0 if it is not in memory
    const uint64_t *addresses; // of each, unless they lie in a row
};

// One object of a piece.
struct piece_object {
    const struct layout *layout;
    const uint8_t *packed, *links;
    uint32_t next_pointer;
    uint64_t address;
};

static inline void reader_begin(struct value_reader *reader, struct shape *shape, struct value *out)
{
    *out = (struct value){ .type = type_of(reader->source.types, shape) };
}

// NULL if the record has no such bytes.
static inline const uint8_t *reader_bytes(const struct value_reader *reader, uint64_t at,
                                          uint64_t size)
{
    return at <= reader->source.size && size <= reader->source.size - at ? reader->source.bytes + at
                                                                         : NULL;
}

static inline enum certainty reader_certainty(const struct value_reader *reader, uint64_t address,
                                              uint64_t size)
{
    const struct value_lookups *lookups = reader->source.lookups;
    return lookups->certainty && address && size
               ? lookups->certainty(lookups->context, address, size)
               : BYTES_CERTAIN;
}

// Both fail if there is no such piece at `at`. The second reads the first elements of `length`, and
// leaves the type to the caller.
bool read_piece(struct value_reader *reader, uint64_t at, struct shape *shape, struct value *out);
bool read_run(struct value_reader *reader, uint64_t at, struct shape *element, uint64_t length,
              struct value *out);

// Each of these is given a value that has its type. The part lies at `offset` in the object. A
// pointer has its `address` too.
void read_pointer(struct value_reader *reader, struct piece_object *object, struct shape *pointer,
                  uint64_t offset, struct value *out);
void read_container(struct value_reader *reader, struct piece_object *object,
                    struct shape *container, uint64_t offset, struct value *out);
void read_virtual_base(struct value_reader *reader, struct piece_object *object, struct shape *base,
                       uint64_t offset, struct value *out);

// Fails unless the array is a flexible member whose block is known.
bool read_tail(struct value_reader *reader, struct piece_object *object, struct shape *array,
               uint64_t offset, struct value *out);

// From an object of a run to a part of it, or to what it points to, by their types alone. No limit
// on what a step shows applies.
#pragma once
#include "run/variables.h"

struct run_object {
    struct debug_type *type;
    uint64_t address;                // 0 if it is not in memory
    const uint8_t *bytes;            // and then these
    const uint8_t *gaps;             // see struct variable_spec
    const struct debug_member *bits; // if it is a bit-field
    uint8_t state;                   // enum place_state
    bool is_in_variable;             // as against behind a pointer
    bool is_shown;                   // the latest visit has seen all of it
};

enum object_fault {
    OBJECT_IS_SOUND,
    OBJECT_HAS_NO_SUCH_PART,
    OBJECT_IS_OUT_OF_RANGE,
    OBJECT_IS_BEHIND_NULL,
    OBJECT_IS_UNMAPPED,
    OBJECT_IS_GONE,
    OBJECT_IS_UNSET,
    OBJECT_IS_OPTIMISED_OUT,
    OBJECT_IS_UNRECORDED,
    OBJECT_IS_INVALID,
};

// Set the first two members; the rest starts as zeros.
struct object_reader {
    struct variables *variables;
    struct arena *arena;            // for parts that are put together
    range_list *reads;              // if set, it gets the memory that is read
    struct readable_range doubted;  // the latest bytes that were only last seen
    const struct region_fact *gone; // for OBJECT_IS_GONE
};

// Looks through a library's wrappers.
struct run_object object_unwrapped(struct run_object object);
struct run_object object_part(struct run_object whole, const struct debug_member *member);

enum object_fault object_read(struct object_reader *reader, const struct run_object *object,
                              void *out, uint64_t size);

// The rest change *object only if they succeed.

// Also one of a base, an unnamed member, the present variant, or the class that it really has.
enum object_fault object_take_member(struct object_reader *reader, struct run_object *object,
                                     const char *name);
// Member `index` of its own type, wherever that lies.
enum object_fault object_take_own(struct object_reader *reader, struct run_object *object,
                                  size_t index);
enum object_fault object_take_variant(struct object_reader *reader, struct run_object *object,
                                      const char **name);
// It stays as it is unless it has a vtable that tells more.
void object_take_derived(struct object_reader *reader, struct run_object *object);

// What lies at an address that a pointer holds.
enum object_fault object_at(struct object_reader *reader, struct debug_type *type, uint64_t address,
                            struct run_object *ret);
// How many of this type lie from there to the end of a block or a variable; 0 if that is not known.
uint64_t object_count_at(struct object_reader *reader, const struct debug_type *type,
                         uint64_t address);

// Of an array or a container. A pointer has as many as are known to lie behind it, and at least
// one.
enum object_fault object_length(struct object_reader *reader, struct run_object object,
                                uint64_t *ret);
// As in C, an index may be past the end, unless it is one into a container.
enum object_fault object_take_element(struct object_reader *reader, struct run_object *object,
                                      int64_t index);

// Decodes it, with marks on what is not certain. The value is valid until the next is read.
const struct value *object_value(struct object_reader *reader, const struct run_object *object);

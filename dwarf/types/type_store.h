// Makes types. They live as long as the reader.
#pragma once

#include "dwarf/entries/die.h"

enum { DEEPEST_TYPE = 128, POINTER_SIZE = 8 };

// Keys of the cache that are no DIE's id, because a unit's header comes first.
enum { VOID_KEY, UNKNOWN_KEY };

// What a pointer or a struct needs in order to read more of itself later.
struct debug_pointee {
    struct reader *reader;
    uint64_t id;               // of the DIE of the pointer or struct
    struct debug_type *target; // NULL until it is asked for
};

struct debug_type *type_new(struct reader *reader, enum debug_type_kind kind, const char *name);
struct debug_type *type_pointer_to(struct reader *reader, const char *name,
                                   struct debug_type *target);

// Each gives the same type every time.
struct debug_type *type_void(struct reader *reader);
struct debug_type *type_unknown(struct reader *reader);

// Overwrites all of `type`, its name too.
void type_assign(struct debug_type *type, const struct debug_type *from);

// Notes that `whole` holds a `part`. False if that would nest types too deeply to walk them safely.
bool type_nest(struct debug_type *whole, const struct debug_type *part);

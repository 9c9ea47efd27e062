// Reading types. Each DIE is read once. One that cannot be understood is DEBUG_OPAQUE.
#pragma once
#include "dwarf/types/type_store.h"

// The type that a DIE's DW_AT_type names, inherited or not: void if there is none.
struct debug_type *die_type(const struct die *die);

struct debug_type *die_result_type(const struct die *function);
// The type that the DIE with this id is.
struct debug_type *debug_type_at(struct reader *reader, uint64_t id);

// The rest is for the files that read one sort of type each, and call back here for its parts.
// They are given a DEBUG_OPAQUE that has its name and the size that DWARF states, and leave it
// opaque if they cannot do better.
void read_base_type(const struct die *die, struct debug_type *type);
void read_enum_type(const struct die *die, struct debug_type *type);
void read_subrange_type(const struct die *die, struct debug_type *type);
void read_member_pointer_type(const struct die *die, struct debug_type *type);
void read_string_type(const struct die *die, struct debug_type *type);
void read_array_type(const struct die *die, struct debug_type *type);
void read_struct_type(const struct die *die, struct debug_type *type);
void read_variant_part(const struct die *part, struct debug_type *type);

// False for one that takes no room in the struct, or does not fit it.
bool read_member(const struct die *die, uint64_t struct_size, struct debug_member *member);

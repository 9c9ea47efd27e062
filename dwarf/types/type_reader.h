// Reading types. Each DIE is read once. One that cannot be understood is DEBUG_OPAQUE.
#pragma once
#include "dwarf/entries/die.h"

// The type that a DIE's DW_AT_type names, inherited or not: void if there is none.
struct debug_type *die_type(const struct die *die);

struct debug_type *die_result_type(const struct die *function);
struct debug_type *type_void(struct reader *reader);
// The type that the DIE with this id is.
struct debug_type *debug_type_at(struct reader *reader, uint64_t id);

// A copy of a pointer type whose target has only its name.
struct debug_type *type_with_opaque_target(struct debug_type *pointer);

// For the files that read one sort of type each. They are given a DEBUG_OPAQUE that has its name
// and the size that DWARF states, and leave it opaque if they cannot do better.
struct debug_type *type_new(struct reader *reader, enum debug_type_kind kind, const char *name);
struct debug_type *type_pointer_to(struct reader *reader, const char *name,
                                   struct debug_type *target);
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

// Fills in a class that is only declared, if it is one whose layout is fixed for ever.
void complete_known_class(struct reader *reader, struct debug_type *type);

// Sets `is_passed_by_reference` and `passing_is_unknown` in a C++ class whose members are read.
void read_class_passing(const struct die *die, struct debug_type *type);

// Notes that `whole` holds a `part`. False if that would nest types too deeply to walk them safely.
bool type_nest(struct debug_type *whole, const struct debug_type *part);

// Whether a type has an attribute that changes how its bytes are read, and that is not honoured.
bool has_unknown_representation(const struct die *die);
bool die_is_big_endian(const struct die *die);
// The same numbers in the other byte order. Anything else becomes opaque.
struct debug_type *type_as_big_endian(struct reader *reader, struct debug_type *type);

enum { HIGHEST_RANK = 64 };

// Gives the ids of an array's dimensions in the order in which they nest in memory, outermost
// first. Returns how many there are, or 0 if that is too many.
unsigned array_dimensions(const struct die *array, uint64_t ids[HIGHEST_RANK]);
// The length of one dimension of an array, as far as it shows without reading an expression.
enum array_length subrange_length(const struct die *subrange, uint64_t *count);

// The name of a base type as programmers write it.
const char *base_type_name(const struct die *die);

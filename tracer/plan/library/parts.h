// What the tables of library types are made with.
#pragma once
#include "base/arena.h"
#include "dwarf/types/debug_type.h"
#include "values/types/view.h"

// A member at any depth. `type` is NULL if there is none.
struct part {
    struct debug_type *type;
    uint64_t offset;
};

// Returns NULL if the type is not laid out as expected. `path` is that of the table's row.
typedef struct debug_type *view_maker(struct arena *arena, struct debug_type *type,
                                      const char *path);

// `path` is like "a.b", or has several such to try: "a.b|c". Bases and unnamed members are
// searched.
struct part part_at(struct part whole, const char *path);

static inline struct part part_of(struct debug_type *type, const char *path)
{
    return part_at((struct part){ type, 0 }, path);
}

// NULL unless the part is a pointer.
struct debug_type *part_target(struct part pointer);

uint64_t alignment_of(const struct debug_type *type);

static inline uint64_t aligned_for(uint64_t offset, const struct debug_type *type)
{
    return (offset + alignment_of(type) - 1) / alignment_of(type) * alignment_of(type);
}

// With the name and size of `type`, and no members.
struct view *view_new(struct arena *arena, const struct debug_type *type, enum debug_type_kind kind,
                      enum view_style style);
void view_add_member(struct arena *arena, struct view *view, struct debug_member member);

struct debug_type *wrapper_of(struct arena *arena, const struct debug_type *type,
                              struct part inner);
struct debug_type *pointer_view(struct arena *arena, const struct debug_type *type,
                                struct part pointer, enum view_style style);
struct debug_type *pair_view(struct arena *arena, const struct debug_type *type, struct part first,
                             struct part second);

// `words` has the paths of the container's words in order, with commas between them.
struct view *container_view(struct arena *arena, struct debug_type *type, enum container_kind kind,
                            const char *words, struct debug_type *element);

static inline struct debug_type *as_type(struct view *view)
{
    return view ? &view->type : NULL;
}

bool is_named(const struct debug_type *type, const char *start);
// A number that DWARF need not describe.
struct debug_type *scalar_type(struct arena *arena, enum debug_type_kind kind, const char *name,
                               uint64_t size);
// NULL without a tag.
struct view *choice_view(struct arena *arena, const struct debug_type *type, struct part tag);
// `name` is shown if the part has no type.
void add_choice(struct arena *arena, struct view *view, uint64_t tag, const char *name,
                struct part part);
// `shown`, or the null pointer that the part is.
struct debug_type *unless_null(struct arena *arena, const struct debug_type *type,
                               struct part pointer, struct debug_type *shown);
// A struct whose one member has this name, for where the part alone would be misread.
struct part labelled(struct arena *arena, const struct debug_type *type, const char *name,
                     struct part part);
// `paths` are those of the value and of the flag that it is there, with a comma between them.
view_maker make_optional;
// Makes a text of a container of characters.
struct debug_type *as_text(struct view *view);

// Makers that serve all libraries. The first three show the member at `path`.
view_maker make_wrapper, make_pointer, make_blind_pointer, make_hidden;

#include "tracer/plan/library/parts.h"

#include "base/alloc.h"

#include <string.h>

static struct part member_named(struct part whole, const char *name, size_t length)
{
    for (size_t i = 0;
         whole.type && whole.type->kind != DEBUG_VARIANT && i < whole.type->member_count; i++) {
        const struct debug_member *member = &whole.type->members[i];
        struct part part = { member->type, whole.offset + member->offset };
        if (member->name && strncmp(member->name, name, length) == 0 && !member->name[length])
            return part;
        part = (member->is_base && !member->virtual_slot) || !member->name
                   ? member_named(part, name, length)
                   : (struct part){ 0 };
        if (part.type)
            return part;
    }
    return (struct part){ 0 };
}

struct part part_at(struct part whole, const char *path)
{
    for (struct part part = whole;; path++) {
        size_t length = strcspn(path, ".|,");
        part = member_named(part, path, length);
        path += length;
        if (*path == '|' && !part.type)
            part = whole;
        else if (*path != '.')
            return part;
    }
}

struct debug_type *part_target(struct part pointer)
{
    return pointer.type && pointer.type->kind == DEBUG_POINTER ? debug_type_target(pointer.type)
                                                               : NULL;
}

uint64_t alignment_of(const struct debug_type *type)
{
    uint64_t alignment = MAX(type->alignment, type->is_polymorphic ? sizeof(uint64_t) : 1);
    if (type->element && !type->is_vector)
        return MAX(alignment, alignment_of(type->element));
    if (type->kind != DEBUG_STRUCT && type->kind != DEBUG_UNION && type->kind != DEBUG_VARIANT)
        return MAX(alignment, type->size);
    for (size_t i = 0; i < type->member_count; i++) {
        const struct debug_member *member = &type->members[i];
        uint64_t own = alignment_of(member->type);
        // DWARF does not say that a struct is packed, but its size and offsets mostly do.
        while (type->size % own || (!member->bit_size && member->offset % own))
            own /= 2;
        alignment = MAX(alignment, own);
    }
    return alignment;
}

struct view *view_new(struct arena *arena, const struct debug_type *type, enum debug_type_kind kind,
                      enum view_style style)
{
    struct view *view = ARENA_NEW(arena, struct view);
    view->type = *type;
    view->type.kind = kind;
    view->type.plain = &view->type;
    view->type.is_view = true;
    view->type.member_count = 0;
    view->style = style;
    return view;
}

void view_add_member(struct arena *arena, struct view *view, struct debug_member member)
{
    size_t count = view->type.member_count++;
    if (!(count & (count - 1))) { // full
        struct debug_member *members = arena_zeroed(arena, MAX(2 * count, 1), sizeof(member));
        view->type.members =
            count ? memcpy(members, view->type.members, count * sizeof(member)) : members;
    }
    ((struct debug_member *)view->type.members)[count] = member;
}

struct debug_type *wrapper_of(struct arena *arena, const struct debug_type *type, struct part inner)
{
    if (!inner.type || inner.offset + inner.type->size > type->size)
        return NULL;
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_WRAPPER);
    view_add_member(arena, view, (struct debug_member){ "", inner.type, .offset = inner.offset });
    return &view->type;
}

struct debug_type *pointer_view(struct arena *arena, const struct debug_type *type,
                                struct part pointer, enum view_style style)
{
    if (!part_target(pointer))
        return NULL;
    pointer.type = &view_new(arena, pointer.type, DEBUG_POINTER, style)->type;
    pointer.type->points_to_one = !strstr(type->name, "[]>");
    return wrapper_of(arena, type, pointer);
}

struct debug_type *pair_view(struct arena *arena, const struct debug_type *type, struct part first,
                             struct part second)
{
    if (!first.type || !second.type)
        return NULL;
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_TUPLE);
    view_add_member(arena, view, (struct debug_member){ "0", first.type, .offset = first.offset });
    view_add_member(arena, view,
                    (struct debug_member){ "1", second.type, .offset = second.offset });
    return &view->type;
}

struct view *container_view(struct arena *arena, struct debug_type *type, enum container_kind kind,
                            const char *words, struct debug_type *element)
{
    if (!element || element->kind == DEBUG_VOID ||
        (element->kind == DEBUG_OPAQUE && !element->size) || element->size > UINT32_MAX ||
        type->size > UINT16_MAX)
        return NULL;
    struct view *view = view_new(arena, type, DEBUG_CONTAINER, VIEW_PLAIN);
    view->type.element = element;
    view->container = (struct table_container){ kind, .stride = (uint32_t)element->size };
    for (uint16_t *at = view->container.at; words; words = strchr(words, ',')) {
        words += *words == ',';
        struct part word = part_of(type, words);
        if (!word.type || word.offset + sizeof(uint64_t) > type->size)
            return NULL;
        *at++ = (uint16_t)word.offset;
    }
    return view;
}

struct debug_type *make_wrapper(struct arena *arena, struct debug_type *type, const char *path)
{
    return wrapper_of(arena, type, part_of(type, path));
}

struct debug_type *make_pointer(struct arena *arena, struct debug_type *type, const char *path)
{
    return pointer_view(arena, type, part_of(type, path), VIEW_PLAIN);
}

struct debug_type *make_blind_pointer(struct arena *arena, struct debug_type *type,
                                      const char *path)
{
    return pointer_view(arena, type, part_of(type, path), VIEW_BLIND);
}

struct debug_type *make_hidden(struct arena *arena, struct debug_type *type, const char *path)
{
    (void)path;
    return &view_new(arena, type, DEBUG_STRUCT, VIEW_HIDDEN)->type;
}

bool is_named(const struct debug_type *type, const char *start)
{
    return type && type->full_name && strncmp(type->full_name, start, strlen(start)) == 0;
}

struct debug_type *scalar_type(struct arena *arena, enum debug_type_kind kind, const char *name,
                               uint64_t size)
{
    struct debug_type *type = ARENA_NEW(arena, struct debug_type);
    *type = (struct debug_type){ kind, name, type, size, .is_signed = kind == DEBUG_SIGNED };
    return type;
}

struct view *choice_view(struct arena *arena, const struct debug_type *type, struct part tag)
{
    if (!tag.type)
        return NULL;
    struct view *view = view_new(arena, type, DEBUG_VARIANT, VIEW_PLAIN);
    view->type.tag = arena_copy(arena, &(struct debug_member){ "", tag.type, .offset = tag.offset },
                                sizeof(struct debug_member));
    return view;
}

void add_choice(struct arena *arena, struct view *view, uint64_t tag, const char *name,
                struct part part)
{
    if (!part.type)
        part.type = &view_new(arena, &view->type, DEBUG_STRUCT, VIEW_PLAIN)->type;
    view_add_member(
        arena, view,
        (struct debug_member){ name, part.type, part.offset, .has_tag = true, .tag = tag });
}

// The choice for all other tags.
static void add_last_choice(struct arena *arena, struct view *view, struct debug_type *type)
{
    view_add_member(arena, view, (struct debug_member){ type->name, .type = type });
}

struct debug_type *unless_null(struct arena *arena, const struct debug_type *type,
                               struct part pointer, struct debug_type *shown)
{
    struct part word = { scalar_type(arena, DEBUG_UNSIGNED, "uintptr_t", sizeof(uint64_t)),
                         pointer.offset };
    struct view *view = choice_view(arena, type, word);
    pointer.type = &view_new(arena, pointer.type, DEBUG_POINTER, VIEW_BLIND)->type;
    pointer.type->name = type->name;
    add_choice(arena, view, 0, "null", pointer);
    add_last_choice(arena, view, shown);
    return &view->type;
}

struct part labelled(struct arena *arena, const struct debug_type *type, const char *name,
                     struct part part)
{
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_PLAIN);
    view_add_member(arena, view, (struct debug_member){ name, part.type, .offset = part.offset });
    return (struct part){ &view->type, 0 };
}

struct debug_type *make_optional(struct arena *arena, struct debug_type *type, const char *paths)
{
    struct part value = part_of(type, paths);
    struct view *view =
        value.type ? choice_view(arena, type, part_of(type, strchr(paths, ',') + 1)) : NULL;
    if (!view)
        return NULL;
    // An empty one inside must not pass for this one being empty.
    if (value.type->full_name && strstr(value.type->full_name, "std::optional<") &&
        (is_named(value.type, "std::optional<") || is_named(value.type, "std::variant<") ||
         is_named(value.type, "std::expected<")))
        value = labelled(arena, type, "value", value);
    add_choice(arena, view, false, "nullopt", (struct part){ 0 });
    add_choice(arena, view, true, value.type->name, value);
    return &view->type;
}

struct debug_type *as_text(struct view *view)
{
    const struct debug_type *element = view ? view->type.element : NULL;
    if (element && element->size == 1)
        view->style = VIEW_TEXT;
    else if (element && (strstr(element->plain->name, "char") || strstr(element->name, "wchar_t")))
        view->style = VIEW_WIDE_TEXT;
    return as_type(view);
}

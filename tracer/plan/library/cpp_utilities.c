// The types of libstdc++ that refer to something, or hold one of several things.
#include "tracer/plan/library/libraries.h"

#include "base/alloc.h"
#include "dwarf/types/debug_type.h"

#include <stdlib.h>
#include <string.h>

// The template's last argument, which must be a number.
static uint64_t last_number(const struct debug_type *type)
{
    const char *end = strrchr(type->full_name, '>'), *start = end;
    while (start > type->full_name && !strchr("<, ", start[-1]))
        start--;
    return *start >= '0' && *start <= '9' ? strtoull(start, NULL, 10) : UINT64_MAX;
}

static void add_part(struct arena *arena, struct view *view, const char *name, struct part part)
{
    view_add_member(arena, view, (struct debug_member){ name, part.type, .offset = part.offset });
}

static struct debug_type *make_bitset(struct arena *arena, struct debug_type *type,
                                      const char *path)
{
    struct part words = part_of(type, path);
    uint64_t count = last_number(type);
    if (!words.type || count > words.type->size * 8)
        return NULL;
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_BITS);
    view_add_member(arena, view,
                    (struct debug_member){ "words", words.type, words.offset, .tag = count });
    return &view->type;
}

static struct debug_type *make_fixed_span(struct arena *arena, struct debug_type *type,
                                          const char *path)
{
    uint64_t count = last_number(type);
    struct view *view = count > UINT32_MAX ? NULL
                                           : container_view(arena, type, CONTAINER_FIXED, path,
                                                            part_target(part_of(type, path)));
    if (view)
        view->container.value_size = (uint32_t)count;
    return as_type(view);
}

static struct debug_type *make_expected(struct arena *arena, struct debug_type *type,
                                        const char *path)
{
    struct part error = part_of(type, path), value = part_of(type, "_M_val");
    struct view *view = error.type ? choice_view(arena, type, part_of(type, "_M_has_value")) : NULL;
    if (!view)
        return NULL;
    if (value.type && value.type->full_name && strstr(value.type->full_name, "std::expected<"))
        value = labelled(arena, type, "value", value);
    add_choice(arena, view, false, "unexpected", labelled(arena, type, "unexpected", error));
    add_choice(arena, view, true, value.type ? value.type->name : "void", value);
    return &view->type;
}

// The name of the invoker tells whether the first word is a pointer to a function.
static struct debug_type *make_function(struct arena *arena, struct debug_type *type,
                                        const char *path)
{
    struct part invoker = part_of(type, path), functor = part_of(type, "_M_functor");
    if (!part_target(invoker) || !functor.type)
        return NULL;
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_CALLABLE);
    add_part(arena, view, "invoker", invoker);
    add_part(arena, view, "function", (struct part){ invoker.type, functor.offset });
    return &view->type;
}

// Likewise, the name of the manager tells which of these the storage holds.
static struct debug_type *make_any(struct arena *arena, struct debug_type *type, const char *path)
{
    static const struct {
        const char *name;
        enum debug_type_kind kind;
        uint64_t size;
    } held[] = { { "int", DEBUG_SIGNED, 4 },   { "long", DEBUG_SIGNED, 8 },
                 { "bool", DEBUG_BOOL, 1 },    { "float", DEBUG_FLOAT, 4 },
                 { "double", DEBUG_FLOAT, 8 }, { "unsigned int", DEBUG_UNSIGNED, 4 } };
    struct part manager = part_of(type, path), storage = part_of(type, "_M_storage");
    if (!part_target(manager) || !storage.type)
        return NULL;
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_ANY);
    add_part(arena, view, "manager", manager);
    for (size_t i = 0; i < COUNT_OF(held); i++) {
        storage.type = scalar_type(arena, held[i].kind, held[i].name, held[i].size);
        add_part(arena, view, held[i].name, storage);
    }
    return &view->type;
}

// The element follows the links, and DWARF does not say that a struct is packed. So the place of
// one that needs more than their alignment is in doubt.
static struct view *position_view(struct arena *arena, struct debug_type *type, const char *path,
                                  uint64_t links_size)
{
    struct debug_type *element = debug_type_argument(type, 0);
    if (!element || !links_size || aligned_for(links_size, element) != links_size)
        return NULL;
    struct view *view = container_view(arena, type, CONTAINER_POSITION, path, element);
    if (view) {
        view->style = VIEW_POSITION;
        view->container.element_offset = (uint32_t)links_size;
    }
    return view;
}

static struct debug_type *make_tree_position(struct arena *arena, struct debug_type *type,
                                             const char *path)
{
    struct debug_type *links = part_target(part_of(type, path));
    struct part parent = part_of(links, "_M_parent");
    struct view *view = parent.offset ? position_view(arena, type, path, links->size) : NULL;
    if (!view)
        return NULL;
    view->container.node[NODE_PARENT] = (uint32_t)parent.offset;
    view->container.node[NODE_LEFT] = (uint32_t)part_of(links, "_M_left").offset;
    view->container.node[NODE_RIGHT] = (uint32_t)part_of(links, "_M_right").offset;
    return unless_null(arena, type, part_of(type, path), &view->type);
}

static struct debug_type *make_hash_position(struct arena *arena, struct debug_type *type,
                                             const char *path)
{
    return as_type(position_view(arena, type, path, sizeof(uint64_t)));
}

// clang-format off
const struct library_type cpp_utilities[] = {
    { "std::bitset<*", make_bitset, "_M_w|__first_" },
    { "std::span<*", make_fixed_span, "_M_ptr" },
    { "std::expected<*", make_expected, "_M_unex" },
    { "std::function<*", make_function, "_M_invoker" },
    { "std::any", make_any, "_M_manager" },
    { "std::_Rb_tree_*iterator<*", make_tree_position, "_M_node" },
    { "std::_Rb_tree_*iterator<*", make_blind_pointer, "_M_node" },
    { "std::__detail::_Node_*iterator<*", make_hash_position, "_M_cur" },
    { "std::__detail::_Node_*iterator<*", make_blind_pointer, "_M_cur" },
    { 0 },
};
// clang-format on

// The types of libc++. Older versions keep members in compressed pairs, whose first is `__value_`.
#include "tracer/plan/library/libraries.h"

#include "base/alloc.h"
#include "dwarf/types/debug_type.h"

#include <string.h>

// The nodes are part of the library's binary interface, and clang often leaves their types out.
enum { TREE_LEFT = 0, TREE_RIGHT = 8, TREE_PARENT = 16, TREE_LINKS = 25 };
enum { LIST_NEXT = 8, LIST_LINKS = 16, HASH_LINKS = 16 };
enum { STRING_SIZE = 24, LONGEST_SHORT_STRING = 22 };

static struct debug_type *make_row(struct arena *arena, struct debug_type *type,
                                   enum container_kind kind, const char *words)
{
    return as_type(container_view(arena, type, kind, words, part_target(part_of(type, words))));
}

static struct debug_type *make_vector(struct arena *arena, struct debug_type *type,
                                      const char *words)
{
    return make_row(arena, type, CONTAINER_BOUNDED, words);
}

static struct debug_type *make_counted(struct arena *arena, struct debug_type *type,
                                       const char *words)
{
    return make_row(arena, type, CONTAINER_COUNTED, words);
}

static struct debug_type *make_text(struct arena *arena, struct debug_type *type, const char *words)
{
    return as_text((struct view *)make_counted(arena, type, words));
}

static struct part short_text(struct arena *arena, const struct debug_type *string,
                              struct debug_type *character, uint64_t length)
{
    struct view *view = view_new(arena, string, DEBUG_ARRAY, VIEW_TEXT);
    view->type.element = character;
    view->type.size = view->type.count = length;
    return (struct part){ &view->type, 1 };
}

// The lowest bit of the first byte says that the text lies elsewhere. If it does not, the other
// bits are its length, and it follows.
static struct debug_type *make_string(struct arena *arena, struct debug_type *type,
                                      const char *words)
{
    struct debug_type *long_text = make_text(arena, type, words);
    if (!long_text || type->size != STRING_SIZE || long_text->element->kind != DEBUG_CHAR ||
        part_of(type, words).offset != STRING_SIZE - sizeof(uint64_t))
        return NULL;
    struct part first_byte = { scalar_type(arena, DEBUG_UNSIGNED, "unsigned char", 1), 0 };
    struct view *by_length = choice_view(arena, type, first_byte);
    for (uint64_t length = 0; length <= LONGEST_SHORT_STRING; length++)
        add_choice(arena, by_length, 2 * length, "short",
                   short_text(arena, type, long_text->element, length));
    struct view *view = choice_view(arena, type, first_byte);
    ((struct debug_member *)view->type.tag)->bit_size = 1;
    add_choice(arena, view, false, "short", (struct part){ &by_length->type, 0 });
    add_choice(arena, view, true, "long", (struct part){ long_text, 0 });
    return &view->type;
}

// A map's last template argument is the allocator of its pairs.
static struct debug_type *element_of(struct arena *arena, struct debug_type *type)
{
    const char *bracket = strchr(type->full_name, '<');
    if (strncmp(bracket - strlen("map"), "map", strlen("map")) != 0)
        return debug_type_argument(type, 0);
    struct debug_type *allocator =
        debug_type_argument(type, is_named(type, "std::unordered_") ? 4 : 3);
    struct debug_type *pair = allocator ? debug_type_argument(allocator, 0) : NULL;
    return is_named(pair, "std::pair<")
               ? pair_view(arena, pair, part_of(pair, "first"), part_of(pair, "second"))
               : NULL;
}

// A container holds or derives from the allocator of its nodes.
static struct part value_in_node(struct debug_type *holder, int depth)
{
    struct debug_type *node =
        is_named(holder, "std::allocator<") ? debug_type_argument(holder, 0) : NULL;
    struct part value = part_of(is_named(node, "std::__") ? node : NULL, "__value_");
    for (size_t i = 0; !value.type && depth && i < holder->member_count; i++)
        value = value_in_node(holder->members[i].type, depth - 1);
    return value;
}

static struct view *nodes_view(struct arena *arena, struct debug_type *type,
                               enum container_kind kind, const char *words, uint64_t links_size)
{
    enum { DEEPEST_ALLOCATOR = 5 };
    struct view *view = container_view(arena, type, kind, words, element_of(arena, type));
    if (!view)
        return NULL;
    struct part value = value_in_node(type, DEEPEST_ALLOCATOR);
    const struct debug_type *element = view->type.element;
    view->container.element_offset =
        (uint32_t)(value.type && value.offset >= links_size && value.type->size == element->size
                       ? value.offset
                       : aligned_for(links_size, element));
    return view;
}

static struct debug_type *make_tree(struct arena *arena, struct debug_type *type, const char *words)
{
    struct view *view = nodes_view(arena, type, CONTAINER_TREE, words, TREE_LINKS);
    if (view) {
        view->container.node[NODE_PARENT] = TREE_PARENT;
        view->container.node[NODE_LEFT] = TREE_LEFT;
        view->container.node[NODE_RIGHT] = TREE_RIGHT;
    }
    return as_type(view);
}

static struct debug_type *make_hashed(struct arena *arena, struct debug_type *type,
                                      const char *words)
{
    return as_type(nodes_view(arena, type, CONTAINER_CHAIN, words, HASH_LINKS));
}

static struct debug_type *make_list(struct arena *arena, struct debug_type *type, const char *words)
{
    struct view *view = nodes_view(arena, type, CONTAINER_CHAIN, words, LIST_LINKS);
    if (view)
        view->container.node[NODE_NEXT] = LIST_NEXT;
    return as_type(view);
}

#define LONG_STRING(member) "__rep_.__l." member "|__r_.__value_.__l." member
#define TREE_WORDS "__tree_.__begin_node_,__tree_.__size_|__tree_.__pair3_.__value_"
#define HASH_WORDS                                                                                 \
    "__table_.__first_node_.__next_|__table_.__p1_.__value_.__next_,"                              \
    "__table_.__size_|__table_.__p2_.__value_"

// clang-format off
const struct library_type libcxx_library[] = {
    { "std::basic_string<*", make_string, LONG_STRING("__data_") "," LONG_STRING("__size_") "," LONG_STRING("__size_") },
    { "std::basic_string_view<*", make_text, "__data_|__data,__size_|__size,__size_|__size" },
    { "std::initializer_list<*", make_counted, "__begin_,__size_,__size_" },
    { "std::array<*", make_wrapper, "__elems_" },
    { "std::vector<*", make_vector, "__begin_,__end_,__cap_|__end_cap_.__value_" },
    { "std::list<*", make_list, "__end_.__next_,__size_|__size_alloc_.__value_" },
    { "std::*map<*", make_tree, TREE_WORDS },
    { "std::*set<*", make_tree, TREE_WORDS },
    { "std::unordered_*<*", make_hashed, HASH_WORDS },
    { "std::optional<*", make_optional, "__val_,__engaged_" },
    { "std::unique_ptr<*", make_pointer, "__ptr_.__value_|__ptr_" },
    { "std::shared_ptr<*", make_pointer, "__ptr_" },
    { "std::weak_ptr<*", make_blind_pointer, "__ptr_" },
    { 0 },
};
// clang-format on

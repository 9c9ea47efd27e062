// The types of libstdc++.
#include "tracer/plan/library/libraries.h"

#include "base/alloc.h"
#include "base/guard.h"

#include <string.h>

#define DEQUE_ITERATOR(name)                                                                       \
    "_M_impl." name "._M_cur,_M_impl." name "._M_first,_M_impl." name "._M_last,_M_impl." name     \
    "._M_node"

// The first of the words is a pointer to the elements.
static struct view *row_view(struct arena *arena, struct debug_type *type, enum container_kind kind,
                             const char *words)
{
    return container_view(arena, type, kind, words, part_target(part_of(type, words)));
}

static struct debug_type *make_counted(struct arena *arena, struct debug_type *type,
                                       const char *words)
{
    return as_type(row_view(arena, type, CONTAINER_COUNTED, words));
}

static struct debug_type *make_string(struct arena *arena, struct debug_type *type,
                                      const char *words)
{
    return as_text(row_view(arena, type, CONTAINER_COUNTED, words));
}

static struct debug_type *make_vector(struct arena *arena, struct debug_type *type,
                                      const char *words)
{
    return as_type(row_view(arena, type, CONTAINER_BOUNDED, words));
}

static struct debug_type *make_bits(struct arena *arena, struct debug_type *type, const char *words)
{
    struct debug_type *bit = scalar_type(arena, DEBUG_BOOL, "bool", 1);
    return as_type(container_view(arena, type, CONTAINER_BITS, words, bit));
}

static struct debug_type *make_deque(struct arena *arena, struct debug_type *type,
                                     const char *words)
{
    return as_type(row_view(arena, type, CONTAINER_BLOCKS, words));
}

// A container derives from the allocator of its nodes, whose first template argument is their type.
static struct part storage_in_node(struct debug_type *holder)
{
    if (!holder)
        return (struct part){ 0 };
    struct debug_type *node = debug_type_argument(holder, 0);
    struct part storage = part_of(is_named(node, "std::_") ? node : NULL, "_M_storage");
    for (size_t i = 0; !storage.type && i < holder->member_count; i++)
        if (holder->members[i].is_base)
            storage = storage_in_node(holder->members[i].type);
    return storage;
}

// The element follows the links. Only the node's type tells how far for sure, as DWARF does not
// say that a struct is packed.
static uint64_t offset_in_node(struct debug_type *container, const struct debug_type *links,
                               const struct debug_type *element)
{
    struct part storage = storage_in_node(part_of(container, "_M_impl|_M_t._M_impl|_M_h").type);
    return storage.type ? storage.offset : aligned_for(links->size, element);
}

static struct view *nodes_view(struct arena *arena, struct debug_type *type,
                               enum container_kind kind, const char *words,
                               struct debug_type *element)
{
    struct debug_type *links = part_target(part_of(type, words));
    struct view *view =
        links && links->size ? container_view(arena, type, kind, words, element) : NULL;
    if (!view)
        return NULL;
    view->container.element_offset = (uint32_t)offset_in_node(type, links, element);
    const char *const names[] = { kind == CONTAINER_TREE ? "_M_parent" : "_M_next|_M_nxt",
                                  "_M_left", "_M_right" };
    for (size_t i = 0; i < (kind == CONTAINER_TREE ? COUNT_OF(names) : 1); i++) {
        struct part link = part_of(links, names[i]);
        if (!link.type)
            return NULL;
        view->container.node[i] = (uint32_t)link.offset;
    }
    return view;
}

static struct debug_type *make_list(struct arena *arena, struct debug_type *type, const char *words)
{
    enum container_kind kind = strchr(words, ',') ? CONTAINER_CHAIN : CONTAINER_OPEN_CHAIN;
    return as_type(nodes_view(arena, type, kind, words, debug_type_argument(type, 0)));
}

// The tree or table inside is a template of its key, then of its element.
static struct debug_type *make_keyed(struct arena *arena, struct debug_type *type,
                                     const char *words)
{
    struct part tree = part_of(type, "_M_t"), inside = tree.type ? tree : part_of(type, "_M_h");
    struct debug_type *element = inside.type ? debug_type_argument(inside.type, 1) : NULL;
    const char *bracket = strchr(type->full_name, '<');
    if (element && strncmp(bracket - strlen("map"), "map", strlen("map")) == 0)
        element = pair_view(arena, element, part_of(element, "first"), part_of(element, "second"));
    return as_type(
        nodes_view(arena, type, tree.type ? CONTAINER_TREE : CONTAINER_CHAIN, words, element));
}

static struct part base_named(struct part whole, const char *start)
{
    for (size_t i = 0; whole.type && i < whole.type->member_count; i++)
        if (is_named(whole.type->members[i].type, start))
            return (struct part){ whole.type->members[i].type,
                                  whole.offset + whole.type->members[i].offset };
    return (struct part){ 0 };
}

// Each _Tuple_impl has one element, in a _Head_base, and the rest as a base of its own.
static struct debug_type *make_tuple(struct arena *arena, struct debug_type *type, const char *path)
{
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_TUPLE);
    for (struct part rest = base_named((struct part){ type, 0 }, path); rest.type;
         rest = base_named(rest, path)) {
        struct part head = base_named(rest, "std::_Head_base<");
        if (!head.type || head.type->member_count != 1)
            return NULL;
        AUTO_FREE char *number = alloc_format("%zu", view->type.member_count);
        view_add_member(
            arena, view,
            (struct debug_member){ arena_string(arena, number), head.type->members->type,
                                   .offset = head.offset + head.type->members->offset });
    }
    return view->type.member_count || !type->member_count ? &view->type : NULL;
}

static struct debug_type *make_unique(struct arena *arena, struct debug_type *type,
                                      const char *path)
{
    struct part inside = part_of(type, path);
    struct debug_type *tuple =
        inside.type ? make_tuple(arena, inside.type, "std::_Tuple_impl<") : NULL;
    if (!tuple || !tuple->member_count)
        return NULL;
    return pointer_view(
        arena, type, (struct part){ tuple->members->type, inside.offset + tuple->members->offset },
        VIEW_PLAIN);
}

// The alternatives are a chain of unions. One with a destructor lies in a buffer of bytes.
static struct debug_type *make_variant(struct arena *arena, struct debug_type *type,
                                       const char *path)
{
    struct part tag = part_of(type, "_M_index"), rest = part_of(type, path);
    struct view *view = choice_view(arena, type, tag);
    for (; view && part_at(rest, "_M_first").type; rest = part_at(rest, "_M_rest")) {
        struct part value = part_at(rest, "_M_first._M_storage");
        if (is_named(value.type, "__gnu_cxx::__aligned_membuf<"))
            value.type = debug_type_argument(value.type, 0);
        if (!value.type || value.offset + value.type->size >= type->size) // the index follows
            return NULL;
        add_choice(arena, view, view->type.member_count, value.type->name, value);
    }
    if (!view || !view->type.member_count || tag.type->size >= sizeof(uint64_t))
        return NULL;
    add_choice(arena, view, ((uint64_t)1 << tag.type->size * 8) - 1, "valueless",
               (struct part){ 0 });
    return &view->type;
}

// clang-format off
const struct library_type cpp_library[] = {
    { "std::basic_string<*", make_string, "_M_dataplus._M_p,_M_string_length,_M_string_length" },
    { "std::basic_string_view<*", make_string, "_M_str,_M_len,_M_len" },
    { "std::initializer_list<*", make_counted, "_M_array,_M_len,_M_len" },
    { "std::span<*", make_counted, "_M_ptr,_M_extent._M_extent_value,_M_extent._M_extent_value" },
    { "std::valarray<*", make_counted, "_M_data,_M_size,_M_size" },
    { "std::complex<*", make_wrapper, "_M_value" },
    { "std::array<*", make_wrapper, "_M_elems" },
    { "std::vector<bool,*", make_bits, "_M_impl._M_start._M_p,_M_impl._M_finish._M_p,_M_impl._M_finish._M_offset" },
    { "std::vector<*", make_vector, "_M_impl._M_start,_M_impl._M_finish,_M_impl._M_end_of_storage" },
    { "std::deque<*", make_deque, DEQUE_ITERATOR("_M_start") "," DEQUE_ITERATOR("_M_finish") },
    { "std::list<*", make_list, "_M_impl._M_node._M_next,_M_impl._M_node._M_size" },
    { "std::forward_list<*", make_list, "_M_impl._M_head._M_next" },
    { "std::*map<*", make_keyed, "_M_t._M_impl._M_header._M_left,_M_t._M_impl._M_node_count" },
    { "std::*set<*", make_keyed, "_M_t._M_impl._M_header._M_left,_M_t._M_impl._M_node_count" },
    { "std::unordered_*<*", make_keyed, "_M_h._M_before_begin._M_nxt,_M_h._M_element_count" },
    { "std::stack<*", make_wrapper, "c" },
    { "std::queue<*", make_wrapper, "c" },
    { "std::priority_queue<*", make_wrapper, "c" },
    { "std::tuple<*", make_tuple, "std::_Tuple_impl<" },
    { "std::optional<*", make_optional, "_M_payload._M_payload._M_value,_M_payload._M_engaged" },
    { "std::variant<*", make_variant, "_M_u" },
    { "std::unique_ptr<*", make_unique, "_M_t._M_t" },
    { "std::shared_ptr<*", make_pointer, "_M_ptr" },
    { "std::weak_ptr<*", make_blind_pointer, "_M_ptr" },
    { "std::reference_wrapper<*", make_pointer, "_M_data" },
    { "std::atomic<*", make_wrapper, "_M_i|_M_base._M_i|_M_b._M_p" },
    { "std::chrono::duration<*", make_wrapper, "__r" },
    { "std::filesystem::path", make_wrapper, "_M_pathname" },
    { "__gnu_cxx::__normal_iterator<*", make_pointer, "_M_current" },
    { "std::_Deque_iterator<*", make_pointer, "_M_cur" },
    { "std::_List_*iterator<*", make_blind_pointer, "_M_node" },
    { "std::basic_*stream<*", make_hidden, NULL },
    { "std::*mutex", make_mutex, "_M_mutex.__data|__m_.__data" },
    { "std::*mutex", make_hidden, NULL },
    { "std::condition_variable", make_hidden, NULL },
    { "std::mersenne_twister_engine<*", make_hidden, NULL },
    { 0 },
};
// clang-format on

// The types of Rust's standard library, and the language's own that DWARF spells as structs.
#include "tracer/plan/library/libraries.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "values/walk/collection.h"

#include <string.h>

#define BUFFER(owner, member) owner "buf.inner." member "|" owner "buf." member
#define VECTOR_WORDS(owner) BUFFER(owner, "ptr") "," owner "len," BUFFER(owner, "cap")
#define TABLE_WORDS(owner)                                                                         \
    owner "table.table.ctrl," owner "table.table.items," owner "table.table.bucket_mask"

static struct debug_type *styled(struct view *view, enum view_style style)
{
    if (view)
        view->style = style;
    return view ? &view->type : NULL;
}

static struct debug_type *make_tuple(struct arena *arena, struct debug_type *type, const char *path)
{
    (void)path;
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_TUPLE);
    view->type.member_count = type->member_count;
    return &view->type;
}

static bool take_any(const char **name, const char *const *starts)
{
    for (; *starts; starts++) {
        if (strncmp(*name, *starts, strlen(*starts)) == 0) {
            *name += strlen(*starts);
            return true;
        }
    }
    return false;
}

// A pointer to a slice or a string has the length beside it. Behind an Rc, two counts come first.
static struct debug_type *make_slice(struct arena *arena, struct debug_type *type,
                                     const char *words)
{
    static const char *const pointers[] = { "&mut ", "&", "*const ", "*mut ", "Box<", NULL };
    static const char *const counters[] = { "RcInner<", "RcBox<", "ArcInner<", NULL };
    static const char *const texts[] = { "str", "Path", "OsStr", NULL };
    const char *name = type->name;
    struct debug_type *element =
        take_any(&name, pointers) ? part_target(part_of(type, words)) : NULL;
    bool is_counted = element && take_any(&name, counters);
    bool is_text = take_any(&name, texts) && strchr(">", *name);
    if (is_counted)
        element = debug_type_argument(element, 0);
    struct view *view = is_text || *name == '['
                            ? container_view(arena, type, CONTAINER_COUNTED, words, element)
                            : NULL;
    if (view) {
        view->container.element_offset =
            is_counted ? (uint32_t)aligned_for(2 * sizeof(uint64_t), element) : 0;
        view->container.stride = is_text ? 1 : view->container.stride;
    }
    return styled(view, is_text ? VIEW_TEXT : VIEW_SLICE);
}

static struct debug_type *make_dyn(struct arena *arena, struct debug_type *type, const char *path)
{
    struct part pointer = part_of(type, path);
    bool fits = type->member_count == 2 &&
                part_of(type, "vtable").offset == pointer.offset + sizeof(uint64_t);
    bool is_counted = strstr(type->name, "Inner<");
    return fits ? pointer_view(arena, type, pointer, is_counted ? VIEW_BLIND : VIEW_DYN) : NULL;
}

static struct debug_type *make_string(struct arena *arena, struct debug_type *type,
                                      const char *words)
{
    struct part bytes = part_of(type, "vec|inner.inner");
    struct debug_type *byte = bytes.type ? debug_type_argument(bytes.type, 0) : NULL;
    return styled(container_view(arena, type, CONTAINER_COUNTED, words, byte), VIEW_TEXT);
}

static struct debug_type *make_vector(struct arena *arena, struct debug_type *type,
                                      const char *words)
{
    enum container_kind kind = strstr(words, "head") ? CONTAINER_RING : CONTAINER_COUNTED;
    return styled(container_view(arena, type, kind, words, debug_type_argument(type, 0)),
                  VIEW_PLAIN);
}

// A set is a map to ().
static struct debug_type *make_hashed(struct arena *arena, struct debug_type *type,
                                      const char *words)
{
    struct part of_set = part_of(type, "base.map.table"),
                table = of_set.type ? of_set : part_of(type, "base.table");
    struct debug_type *entry = table.type ? debug_type_argument(table.type, 0) : NULL;
    if (entry && of_set.type)
        entry = wrapper_of(arena, entry, part_of(entry, "0"));
    return styled(container_view(arena, type, CONTAINER_HASHED, words, entry), VIEW_PLAIN);
}

// What an Option holds, where None is a null pointer inside it.
static struct part inside_option(struct part option)
{
    for (size_t i = 0;
         option.type && option.type->kind == DEBUG_VARIANT && i < option.type->member_count; i++)
        if (!option.type->members[i].has_tag)
            return part_at((struct part){ option.type->members[i].type, option.offset }, "0");
    return (struct part){ 0 };
}

static struct debug_type *make_list(struct arena *arena, struct debug_type *type, const char *words)
{
    struct debug_type *node = part_target(part_at(inside_option(part_of(type, "head")), "pointer"));
    struct part element = part_of(node, "element"), next = part_of(node, "next");
    struct view *view =
        next.type ? container_view(arena, type, CONTAINER_CHAIN, words, element.type) : NULL;
    if (view) {
        view->container.element_offset = (uint32_t)element.offset;
        view->container.node[NODE_NEXT] = (uint32_t)next.offset;
    }
    return styled(view, VIEW_PLAIN);
}

static struct debug_type *entry_of(struct arena *arena, struct debug_type *key,
                                   struct debug_type *value)
{
    AUTO_FREE char *name = alloc_format("(%s, %s)", key->name, value->name);
    struct debug_type both = { DEBUG_STRUCT, arena_string(arena, name),
                               .size = key->size + value->size };
    if (strcmp(value->name, "SetValZST") == 0)
        return key;
    return pair_view(arena, &both, (struct part){ key, 0 }, (struct part){ value, key->size });
}

// The type of a node that has edges may not be described. They follow the leaf's fields.
static struct debug_type *make_tree(struct arena *arena, struct debug_type *type, const char *words)
{
    static const char *const fields[] = { [NODE_PARENT] = "parent",
                                          [NODE_PLACE] = "parent_idx",
                                          [NODE_LENGTH] = "len",
                                          [NODE_EDGES] = "keys",
                                          [NODE_VALUES] = "vals" };
    struct part root = inside_option(part_of(type, "root"));
    struct part node = part_at(root, "node.pointer"), height = part_at(root, "height");
    struct debug_type *leaf = part_target(node), *key = debug_type_argument(type, 0),
                      *value = debug_type_argument(type, 1);
    if (!leaf || !height.type || !key || !value || key->size + value->size > MOST_ELEMENT_BYTES)
        return NULL;
    struct view *view =
        container_view(arena, type, CONTAINER_B_TREE, words, entry_of(arena, key, value));
    for (size_t i = 0; view && i < COUNT_OF(fields); i++) {
        view->container.node[i] = (uint32_t)part_of(leaf, fields[i]).offset;
        view = part_of(leaf, fields[i]).type ? view : NULL;
    }
    if (!view)
        return NULL;
    struct table_container *container = &view->container;
    container->at[0] = (uint16_t)node.offset;
    container->at[2] = (uint16_t)height.offset;
    container->element_offset = container->node[NODE_EDGES];
    container->node[NODE_EDGES] = (uint32_t)leaf->size;
    container->stride = container->value_offset = (uint32_t)key->size;
    container->value_size = (uint32_t)value->size;
    return &view->type;
}

// clang-format off
const struct library_type rust_library[] = {
    { "(*", make_tuple, NULL },
    { "*", make_slice, "data_ptr,length,length" },
    { "*dyn *", make_dyn, "pointer" },
    { "alloc::string::String", make_string, VECTOR_WORDS("vec.") },
    { "std::ffi::os_str::OsString", make_string, VECTOR_WORDS("inner.inner.") },
    { "std::path::PathBuf", make_wrapper, "inner" },
    { "alloc::vec::Vec<*", make_vector, VECTOR_WORDS("") },
    { "alloc::*::VecDeque<*", make_vector, VECTOR_WORDS("") ",head" },
    { "alloc::*::BinaryHeap<*", make_wrapper, "data" },
    { "alloc::*::LinkedList<*", make_list, "head,len" },
    { "alloc::*::BTreeMap<*", make_tree, "root,length" },
    { "alloc::*::BTreeSet<*", make_wrapper, "map" },
    { "std::*::HashMap<*", make_hashed, TABLE_WORDS("base.") },
    { "std::*::HashSet<*", make_hashed, TABLE_WORDS("base.map.") },
    { "alloc::rc::Rc<*", make_pointer, "ptr.pointer" },
    { "alloc::sync::Arc<*", make_pointer, "ptr.pointer" },
    { "alloc::*::*[Rr]c<*", make_wrapper, "ptr.pointer" },
    { "alloc::*::Weak<*", make_blind_pointer, "ptr.pointer" },
    { "alloc::rc::Rc[IB]*<*", make_wrapper, "value" },
    { "alloc::sync::ArcInner<*", make_wrapper, "data" },
    { "core::cell::*Cell<*", make_wrapper, "value" },
    { "core::cell::Ref*<*", make_pointer, "value.pointer" },
    { "core::*::ManuallyDrop<*", make_wrapper, "value" },
    { "core::*::MaybeDangling<*", make_wrapper, "0" },
    { "core::*::NonNull<*", make_wrapper, "pointer" },
    { "core::*::NonZero*", make_wrapper, "0" },
    { "core::pin::Pin<*", make_wrapper, "pointer|__pointer" },
    { "core::sync::atomic::Atomic*", make_wrapper, "v" },
    { "core::sync::atomic::private::Align*", make_wrapper, "0" },
    { "std::sync::*::MutexGuard<*", make_pointer, "lock" },
    { "std::sync::*::Mutex<*", make_wrapper, "data" },
    { "std::sync::*::RwLock<*", make_wrapper, "data" },
    { "core::fmt::Formatter", make_hidden, NULL },
    { "core::fmt::Arguments", make_hidden, NULL },
    { "std::io::stdio::Std*", make_hidden, NULL },
    { "std::thread::*JoinHandle<*", make_hidden, NULL },
    { 0 },
};
// clang-format on

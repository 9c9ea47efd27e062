#include "tracer/plan/library/parts.h"

#include <fnmatch.h>
#include <string.h>

// These would drown every other value, and differ from run to run.
static const struct library_type c_library[] = {
    { "*_IO_FILE", make_hidden, NULL },
    { "*__jmp_buf_tag", make_hidden, NULL },
    { 0 },
};

static struct debug_type *view_from(const struct library_type *row, struct arena *arena,
                                    struct debug_type *type)
{
    for (; row->name; row++) {
        if (fnmatch(row->name, type->full_name ? type->full_name : type->name, 0) != 0)
            continue;
        struct debug_type *view = row->make(arena, type, row->path);
        if (view)
            return view;
    }
    return NULL;
}

static bool is_empty_base(const struct debug_member *member)
{
    for (size_t i = 0; member->is_base && i < member->type->member_count; i++)
        if (!is_empty_base(&member->type->members[i]))
            return false;
    return member->is_base && member->type->kind == DEBUG_STRUCT;
}

static struct debug_type *without_empty_bases(struct arena *arena, struct debug_type *type)
{
    bool has_any = false;
    for (size_t i = 0; i < type->member_count; i++)
        has_any |= is_empty_base(&type->members[i]);
    if (!has_any)
        return type;
    struct view *view = view_new(arena, type, type->kind, VIEW_PLAIN);
    for (size_t i = 0; i < type->member_count; i++)
        if (!is_empty_base(&type->members[i]))
            view_add_member(arena, view, type->members[i]);
    return &view->type;
}

struct debug_type *library_view(struct arena *arena, struct debug_type *plain)
{
    if (plain->is_view ||
        (plain->kind != DEBUG_STRUCT && plain->kind != DEBUG_UNION && plain->kind != DEBUG_OPAQUE))
        return plain;
    struct debug_type *view = view_from(c_library, arena, plain);
    if (!view && (plain->full_name || plain->is_rust))
        view = view_from(plain->is_rust ? rust_library : cpp_library, arena, plain);
    return view ? view : without_empty_bases(arena, plain);
}

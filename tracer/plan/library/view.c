#include "tracer/plan/library/view.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/plan/library/libraries.h"

#include <fnmatch.h>
#include <string.h>

// These are hidden, as their many members would crowd out all other values and differ from run to
// run.
static const struct library_type c_library[] = {
    { "struct _IO_FILE", make_hidden, NULL },
    { "_IO_FILE", make_hidden, NULL },
    { "struct __jmp_buf_tag", make_hidden, NULL },
    { "__jmp_buf_tag", make_hidden, NULL },
    { 0 },
};

// Whether the name ends with the arguments of its first template, if it has any.
static bool is_outermost(const char *name)
{
    int depth = 0;
    for (const char *at = name; *at; at++) {
        bool closes = *at == '>' && (at == name || at[-1] != '-');
        depth += (*at == '<') - closes;
        if (closes && !depth)
            return !at[1];
    }
    return true;
}

// A row that spells a path is about that type: not one that has it as an argument, or lies in it.
static bool row_matches(const char *glob, const char *name)
{
    if (fnmatch(glob, name, 0) != 0)
        return false;
    if (!strstr(glob, "::"))
        return true;
    AUTO_FREE char *glob_path = alloc_format("%.*s", (int)strcspn(glob, "<"), glob);
    AUTO_FREE char *path = alloc_format("%.*s", (int)strcspn(name, "<"), name);
    return fnmatch(glob_path, path, 0) == 0 && is_outermost(name);
}

static struct debug_type *view_from(const struct library_type *row, struct arena *arena,
                                    struct debug_type *type)
{
    for (; row->name; row++) {
        if (!row_matches(row->name, type->full_name ? type->full_name : type->name))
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
    if (!plain->is_view && plain->kind == DEBUG_POINTER)
        return wide_pointer_view(arena, plain);
    if (plain->is_view ||
        (plain->kind != DEBUG_STRUCT && plain->kind != DEBUG_UNION && plain->kind != DEBUG_OPAQUE))
        return plain;
    struct debug_type *view = view_from(c_library, arena, plain);
    if (!view && plain->kind == DEBUG_UNION)
        view = make_mutex(arena, plain, "__data");
    if (!view && plain->is_rust)
        view = view_from(rust_library, arena, plain);
    if (!view && !plain->is_rust && plain->full_name) {
        view = view_from(cpp_library, arena, plain);
        view = view ? view : view_from(cpp_utilities, arena, plain);
        view = view ? view : view_from(libcxx_library, arena, plain);
    }
    return view ? view : without_empty_bases(arena, plain);
}

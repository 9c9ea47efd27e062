// The types of the C library.
#include "dwarf/types/debug_type.h"
#include "tracer/plan/library/libraries.h"

#include <string.h>

struct debug_type *make_mutex(struct arena *arena, struct debug_type *type, const char *path)
{
    struct part data = part_of(type, path);
    struct part lock = part_at(data, "__lock"), owner = part_at(data, "__owner");
    if (!lock.type || !owner.type || !strstr(data.type->name, "__pthread_mutex_s"))
        return NULL;
    struct view *view = view_new(arena, type, DEBUG_STRUCT, VIEW_MUTEX);
    view_add_member(arena, view, (struct debug_member){ "lock", lock.type, .offset = lock.offset });
    view_add_member(arena, view,
                    (struct debug_member){ "owner", owner.type, .offset = owner.offset });
    return &view->type;
}

// A pointer that is not const may lead into a buffer, which is better shown whole.
struct debug_type *wide_pointer_view(struct arena *arena, struct debug_type *pointer)
{
    if (pointer->points_to_one || (strcmp(pointer->name, "const wchar_t *") != 0 &&
                                   strcmp(pointer->name, "const char16_t *") != 0 &&
                                   strcmp(pointer->name, "const char32_t *") != 0))
        return pointer;
    struct view *text =
        container_view(arena, pointer, CONTAINER_TERMINATED, NULL, debug_type_target(pointer));
    if (!text || (text->container.stride != 2 && text->container.stride != 4))
        return pointer;
    text->style = VIEW_WIDE_TEXT;
    return unless_null(arena, pointer, (struct part){ pointer, 0 }, &text->type);
}

#include "tracer/plan/crash/c_path.h"

#include "base/c_spelling.h"

static struct buffer spelling_of(const struct c_path *path)
{
    struct buffer text = { 0 };
    buffer_add_string(&text, path->text);
    if (path->is_target)
        c_spell_target(&text);
    return text;
}

static void respell(struct c_path *path, struct buffer *text)
{
    path->text = arena_string(path->arena, buffer_string(text));
    path->is_target = false;
}

const char *c_path_text(const struct c_path *path)
{
    AUTO_BUFFER struct buffer text = spelling_of(path);
    return arena_string(path->arena, buffer_string(&text));
}

void c_path_index(struct c_path *path, const int64_t *index)
{
    AUTO_BUFFER struct buffer text = spelling_of(path);
    c_spell_index(&text, index);
    respell(path, &text);
}

static bool member_holds(const struct debug_member *member, uint64_t offset)
{
    bool is_flexible = member->type->kind == DEBUG_ARRAY && !member->type->size;
    return offset >= member->offset &&
           (is_flexible || offset - member->offset < member->type->size);
}

bool c_path_enter_member(struct c_path *path)
{
    const struct debug_member *found = NULL;
    for (size_t i = 0; i < path->type->member_count; i++) {
        if (!member_holds(&path->type->members[i], path->offset))
            continue;
        if (found)
            return false;
        found = &path->type->members[i];
    }
    if (!found || found->bit_size)
        return false;
    if (found->name) {
        AUTO_BUFFER struct buffer text = spelling_of(path);
        c_spell_member(&text, found->name);
        respell(path, &text);
    }
    path->type = found->type;
    path->offset -= found->offset;
    return true;
}

void c_path_enter_element(struct c_path *path)
{
    int64_t index = (int64_t)(path->offset / path->type->element->size);
    c_path_index(path, &index);
    path->type = path->type->element;
    path->offset %= path->type->size;
}

bool c_path_enter_scalar(struct c_path *path, uint64_t size)
{
    for (;;) {
        const struct debug_type *type = path->type;
        if (type->kind == DEBUG_ARRAY && type->element->size) {
            c_path_enter_element(path);
        } else if (!type->member_count) {
            return !path->offset && type->size == size;
        } else if (!c_path_enter_member(path)) {
            return false;
        }
    }
}

#include "dap/handles.h"

#include "values/walk/walk.h"

uint64_t handles_add(struct handles *self, struct reference reference)
{
    struct run_object *object = &reference.object;
    if (object->bytes)
        object->bytes = arena_copy(&self->arena, object->bytes, object->type->size);
    if (object->gaps)
        object->gaps =
            memcpy(arena_zeroed(&self->arena, 2, MOST_ASSEMBLED), object->gaps, MOST_ASSEMBLED);
    reference.name = reference.name ? arena_string(&self->arena, reference.name) : NULL;
    vector_push(&self->list, reference);
    return self->earlier + self->list.count;
}

struct error *handles_find(const struct handles *self, int64_t number, struct reference *ret)
{
    uint64_t index = (uint64_t)number - 1 - self->earlier;
    if (index >= self->list.count)
        return error_new(number > 0 && (uint64_t)number <= self->earlier
                             ? "that reference is from before the latest move"
                             : "there is no such reference");
    *ret = self->list.items[index];
    return NULL;
}

void handles_void(struct handles *self)
{
    self->earlier += self->list.count;
    self->list.count = 0;
    arena_reset(&self->arena);
}

void handles_free(struct handles *self)
{
    vector_free(&self->list);
    arena_free(&self->arena);
}

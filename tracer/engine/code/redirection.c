#include "tracer/engine/code/redirection.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "tracer/cpu/mover.h"

// One address range of the function.
struct range_patch {
    const struct moved_code *copy;
    struct redirection *redirection;
    uint64_t start;
    int64_t size;
    uint8_t *bytes;
    bool *taken; // by a jump, or because a thread may arrive there
};

static bool is_free(const struct range_patch *patch, int64_t at, int64_t size)
{
    if (at < 0 || at + size > patch->size)
        return false;
    return !memchr(patch->taken + at, true, (size_t)size);
}

static void put_near_jump(struct range_patch *patch, int64_t at, uint64_t origin)
{
    const struct spot *door = moved_code_door(patch->copy, origin);
    encode_near_jump(patch->bytes + at, patch->start + (uint64_t)at,
                     door ? patch->copy->address + door->offset
                          : moved_code_arrival(patch->copy, origin));
    memset(patch->taken + at, true, NEAR_JUMP_SIZE);
}

static void put_detour(struct range_patch *patch, int64_t at)
{
    uint64_t origin = patch->start + (uint64_t)at;
    for (int64_t distance = 1; distance < SHORT_JUMP_REACH - SHORT_JUMP_SIZE; distance++) {
        int64_t hole =
            is_free(patch, at - distance, NEAR_JUMP_SIZE) ? at - distance : at + distance;
        if (!is_free(patch, hole, NEAR_JUMP_SIZE))
            continue;
        put_near_jump(patch, hole, origin);
        encode_short_jump(patch->bytes + at, origin, patch->start + (uint64_t)hole);
        vector_push(&patch->redirection->detours,
                    (struct detour){ patch->start + (uint64_t)hole, origin });
        return;
    }
}

static void redirect_range(const struct function_plan *function, struct range_patch *patch)
{
    VECTOR(int64_t) frequent = { 0 }, cramped = { 0 };
    for (size_t i = 0; i < function->instruction_count; i++) {
        int64_t at = (int64_t)(function->instructions[i].address - patch->start);
        if (at < 0 || at >= patch->size)
            continue;
        patch->taken[at] = function->marks[i] & MARK_WAY_IN;
        if (function->marks[i] & MARK_FREQUENT)
            vector_push(&frequent, at);
    }
    vector_each(at, &frequent) {
        if (is_free(patch, *at + 1, NEAR_JUMP_SIZE - 1)) {
            put_near_jump(patch, *at, patch->start + (uint64_t)*at);
        } else if (is_free(patch, *at + 1, SHORT_JUMP_SIZE - 1)) {
            patch->taken[*at + 1] = true;
            vector_push(&cramped, *at);
        }
    }
    vector_each(at, &cramped)
        put_detour(patch, *at);
    vector_free(&frequent);
    vector_free(&cramped);
}

void redirection_plan(const struct function_plan *function, const struct moved_code *copy,
                      struct redirection *redirection)
{
    size_t done = 0;
    for (size_t i = 0; i < function->debug->range_count; i++) {
        const struct address_range *range = &function->debug->ranges[i];
        size_t size = range->end - range->start;
        AUTO_FREE bool *taken = alloc_zeroed(size, sizeof(*taken));
        redirection->body = alloc_resize(redirection->body, done + size);
        struct range_patch patch = { .copy = copy,
                                     .redirection = redirection,
                                     .start = range->start + function->module->bias,
                                     .size = (int64_t)size,
                                     .bytes = memset(redirection->body + done, TRAP_BYTE, size),
                                     .taken = taken };
        redirect_range(function, &patch);
        done += size;
    }
}

void redirection_free(struct redirection *redirection)
{
    free(redirection->body);
    vector_free(&redirection->detours);
}

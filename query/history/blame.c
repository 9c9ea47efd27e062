#include "query/history/blame.h"

struct found_change watch_last_change(struct run *run, const struct value_watch *watch)
{
    struct found_change latest = { 0 };
    if (!run || watch->keeps_bytes)
        return latest;
    if (!watch->changed.count)
        return located_last_change(run_variables(run), watch->at);
    vector_each(cell, &watch->cells) {
        bool has_changed = false;
        vector_each(part, &watch->changed)
            has_changed |= *part == cell->part;
        struct found_change found =
            has_changed ? located_last_change(run_variables(run),
                                              (struct located){ cell->part, cell->address, NULL })
                        : latest;
        latest = found.order > latest.order ? found : latest;
    }
    return latest;
}

// The bytes of a write are read behind it, so those of two that overlap in time may be mixed up.
static uint32_t racing_thread(const struct replay *state, const struct write_origin *origin,
                              const struct write_origin *earlier, struct extent_in_memory extent)
{
    const struct log_thread *other = earlier && earlier->thread != origin->thread
                                         ? stacks_find(&state->stacks, earlier->thread)
                                         : NULL;
    if (other && thread_top(other) && other->stepped_at == earlier->step &&
        other->number != state->event.thread)
        return other->number;
    vector_each(change, &state->changes)
        if (change->origin.line && change->origin.thread != origin->thread &&
            change->address < extent.address + extent.size &&
            extent.address < change->address + change->size)
            return change->origin.thread;
    return 0;
}

struct blame blame_by_writes(struct run *run, const struct timeline *timeline,
                             struct last_sighting evidence, struct extent_in_memory extent,
                             struct found_change change, struct write_origin *writer)
{
    const struct replay *state = run ? run_state(run) : NULL;
    const struct write_origin *origin = &change.origin;
    if (!state)
        return blame_change(timeline, &evidence);
    const struct log_way *way = &state->memory.way;
    if (origin->line) {
        uint32_t rival = way->is_threaded ? racing_thread(state, origin, writer, extent) : 0;
        if (writer)
            *writer = *origin;
        return (struct blame){ rival ? BLAME_THREADS : BLAME_LINE, place_of_write(origin),
                               origin->thread, rival, origin->depth };
    }
    const struct special_range *range =
        special_find(&state->memory.special, extent.address, extent.address + extent.size);
    evidence.is_shared = range && range->kind == RANGE_SHARED;
    // Whatever the thread's own code had written would be known.
    evidence.is_private &= !way->sees_writes || !change.order;
    if (way->is_whole && change.order &&
        !special_is_open(&state->memory.special, extent.address, extent.address + extent.size))
        return blame_here(timeline, BLAME_UNSEEN);
    return blame_change(timeline, &evidence);
}

#include "query/history/changes.h"

#include "base/alloc.h"
#include "query/writes.h"

static struct object_life life_of(struct run *run, uint64_t address)
{
    const struct replay *state = run_state(run);
    const struct region_fact *region = run_region(run, address);
    struct object_life life = { 0 };
    if (region && region->kind == REGION_HEAP)
        return (struct object_life){ region->since ? region->since - 1 : 0,
                                     .block_since = region->since };
    uint64_t nearest = UINT64_MAX;
    vector_each(thread, &state->stacks.threads)
        vector_each(frame, &(*thread)->frames)
            if (address < frame->address && frame->address < nearest &&
                is_near_frame(nearest = frame->address, address))
                life = (struct object_life){ frame->called_at, 0, (*thread)->number,
                                             (size_t)(frame - (*thread)->frames.items) + 1 };
    return life;
}

struct change_watch change_watch_begin(struct run *at, const struct run_object *object,
                                       struct run *reader)
{
    uint64_t size = object->bits ? member_bit_bytes(object->bits) : MAX(object->type->size, 1);
    variables_keep_writers(run_variables(reader));
    return (struct change_watch){ reader,
                                  { object->address, object->address + size },
                                  object->bits,
                                  .life = life_of(at, object->address) };
}

bool change_watch_is_over(const struct change_watch *self)
{
    const struct object_life *life = &self->life;
    if (life->thread) {
        const struct log_thread *thread = stacks_find(&run_state(self->run)->stacks, life->thread);
        return !thread || thread->frames.count < life->depth ||
               thread->frames.items[life->depth - 1].called_at != life->first_step;
    }
    const struct region_fact *region =
        life->block_since ? run_region(self->run, self->range.start) : NULL;
    return region && region->since > life->block_since;
}

// Without all writes, a call may bring an argument that is just what lay there.
struct search change_watch_search(struct change_watch *self, bool is_whole)
{
    return (struct search){ self->run,
                            self->life.first_step,
                            self->bound.steps ? self->bound.steps - 1 : UINT64_MAX,
                            .reads_all = !is_whole && self->life.thread,
                            .changed = self->parts.count ? self->parts.items : &self->range,
                            .changed_count = MAX(self->parts.count, 1) };
}

struct change_position change_position_now(const struct run *run)
{
    const struct replay *state = run_state(run);
    const struct log_thread *thread = stacks_find(&state->stacks, state->event.thread);
    bool is_return = state->event.kind == EVENT_RETURN && thread;
    return (struct change_position){ state->steps,
                                     is_return ? UINT32_MAX - (uint32_t)thread->frames.count : 0,
                                     0 };
}

static bool is_too_late(const struct change_watch *self, struct change_position at)
{
    const struct change_position *bound = &self->bound;
    if (!bound->steps || at.steps != bound->steps)
        return bound->steps && at.steps > bound->steps;
    return at.rank != bound->rank ? at.rank > bound->rank : at.from_end < bound->from_end;
}

static struct step_place place_of_frame(const struct replay *state, const struct log_frame *frame)
{
    const struct stored_site *const *sites = state->schema->sites.items;
    return (struct step_place){ frame->stepped_at, sites[frame->call_site]->function,
                                sites[frame->site]->file, sites[frame->site]->line };
}

// The innermost line that has been running ever since the old bytes were seen.
static struct blame blame_unwritten(const struct change_watch *self,
                                    const struct log_thread *thread,
                                    const struct memory_change *change)
{
    const struct replay *state = run_state(self->run);
    const struct special_range *range =
        special_find(&state->memory.special, self->range.start, self->range.end);
    const struct log_frame *top = thread_top(thread) ? thread_top(thread) : &self->top;
    struct blame blame = { change->confirmed ? BLAME_UNSEEN : BLAME_FIRST_SIGHT,
                           place_of_frame(state, top), thread->number, 0, thread->frames.count };
    bool is_shared = range && range->kind == RANGE_SHARED;
    if (change->confirmed &&
        (is_shared || state->memory.way.is_threaded || state->thread_count > 1))
        blame.kind = BLAME_THREADS;
    for (size_t depth = self->depth; blame.kind == BLAME_UNSEEN && depth; depth--) {
        const struct log_frame *frame =
            depth == self->depth ? &self->top : &thread->frames.items[depth - 1];
        uint64_t steps_before = state->steps - (state->event.kind != EVENT_RETURN);
        if (frame->stepped_at < change->confirmed && frame->site != frame->call_site)
            blame = (struct blame){ frame->stepped_at + 1 == steps_before ? BLAME_LINE : BLAME_CALL,
                                    place_of_frame(state, frame), thread->number, 0, depth };
    }
    return blame;
}

static bool is_in_range(const struct change_watch *self, const struct memory_change *change)
{
    return change->address < self->range.end && change->address + change->size > self->range.start;
}

static struct blame blame_of(const struct change_watch *self, const struct log_thread *thread,
                             const struct memory_change *change)
{
    struct write_origin origin = change->origin;
    struct readable_range range =
        is_in_range(self, change)
            ? self->range
            : (struct readable_range){ change->address, change->address + change->size };
    if (!origin.line && !run_state(self->run)->memory.way.is_whole)
        origin =
            variables_last_change(run_variables(self->run), range.start, range.end - range.start)
                .origin;
    return origin.line ? (struct blame){ BLAME_LINE, place_of_write(&origin), origin.thread, 0,
                                         origin.depth }
                       : blame_unwritten(self, thread, change);
}

static bool find_argument(const struct change_watch *self, const struct log_thread *thread,
                          struct object_change *ret)
{
    const struct replay *state = run_state(self->run);
    const struct log_frame *top = thread_top(thread);
    for (uint32_t i = 0; self->life.thread && i < state->site->variable_count; i++) {
        uint64_t start = replay_place(state, state->site->variables[i]).address,
                 size = state->site->variables[i]->type->size;
        // A large object may be the caller's own, which it passes by its address.
        if (!start || self->range.start - start >= size ||
            (start >= top->address + LOG_PAGE_SIZE && !state->memory.way.sees_writes))
            continue;
        *ret = (struct object_change){ change_position_now(self->run),
                                       { BLAME_ARGUMENT, place_of_frame(state, top), thread->number,
                                         0, thread->frames.count },
                                       { start, start + size },
                                       .call = state->site,
                                       .argument = i,
                                       .offset = self->range.start - start };
        if (thread->frames.count > 1)
            ret->caller = place_of_frame(state, top - 1);
        return !is_too_late(self, ret->position);
    }
    return false;
}

// Other bit-fields share its bytes, so only a change counts.
static bool have_bits_changed(struct change_watch *self)
{
    uint64_t bits = 0, old = self->old_bits;
    bool was_known = self->has_old_bits;
    self->has_old_bits = run_read(self->run, self->range.start, &bits,
                                  MIN(self->range.end - self->range.start, sizeof(bits)));
    self->old_bits = bits >> self->bits->bit_offset << (64 - MIN(self->bits->bit_size, 64));
    return !was_known || old != self->old_bits;
}

static bool find_change(struct change_watch *self, const struct log_thread *thread,
                        struct object_change *ret)
{
    const change_list *changes = &run_state(self->run)->changes;
    for (size_t i = changes->count; i-- > 0;) {
        const struct memory_change *change = &changes->items[i];
        if (!is_in_range(self, change) &&
            !ranges_overlap(&self->parts, change->address, change->address + change->size))
            continue;
        struct change_position position = change_position_now(self->run);
        position.from_end = (uint32_t)(changes->count - 1 - i);
        if (is_too_late(self, position))
            continue;
        if (self->bits && !have_bits_changed(self))
            return false;
        *ret =
            (struct object_change){ position, blame_of(self, thread, change),
                                    .range = { change->address, change->address + change->size } };
        return true;
    }
    return false;
}

// Where writes are not seen, a local may be set to the very bytes that lay there before.
static bool find_setting(struct change_watch *self, const struct log_thread *thread,
                         struct object_change *ret)
{
    const struct replay *state = run_state(self->run);
    struct step_place before = self->unset_at;
    self->unset_at = place_of_frame(state, thread_top(thread));
    for (uint32_t i = 0; i < state->site->variable_count; i++) {
        struct variable_place place = replay_place(state, state->site->variables[i]);
        if (!place.address || place.state != PLACE_PRESENT ||
            self->range.start - place.address >= state->site->variables[i]->type->size)
            continue;
        self->unset_at.file = NULL;
        if (!before.file || is_too_late(self, change_position_now(self->run)))
            return false;
        *ret = (struct object_change){ change_position_now(self->run),
                                       { before.step + 2 == state->steps ? BLAME_LINE : BLAME_CALL,
                                         before, thread->number, 0, thread->frames.count },
                                       self->range,
                                       .is_presumed = true };
        return true;
    }
    return false;
}

bool change_watch_take(struct change_watch *self, const struct event *event,
                       struct object_change *ret)
{
    if (event->kind > EVENT_RETURN)
        return false;
    const struct replay *state = run_state(self->run);
    const struct log_thread *thread = stacks_find(&state->stacks, event->thread);
    size_t chunk = run_present_chunk(self->run) + 1;
    if (chunk != self->chunk && chunk != self->chunk + 1) {
        self->depth = self->has_old_bits = 0;
        self->unset_at.file = NULL;
    }
    self->chunk = chunk;
    bool is_found = (event->kind == EVENT_CALL && find_argument(self, thread, ret)) ||
                    (state->changes.count && find_change(self, thread, ret));
    if (is_found && ret->blame.kind != BLAME_FIRST_SIGHT && ret->blame.kind != BLAME_UNSEEN)
        self->unset_at.file = NULL;
    if (self->presumes && !state->memory.way.sees_writes && event->kind != EVENT_RETURN &&
        event->thread == self->life.thread && thread->frames.count == self->life.depth)
        is_found |= find_setting(self, thread, ret);
    if (self->bits && !self->has_old_bits)
        have_bits_changed(self);
    if ((self->depth = thread->frames.count))
        self->top = *thread_top(thread);
    return is_found;
}

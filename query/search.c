#include "query/search.h"

#include "base/alloc.h"

bool *search_new_sites(const struct run *run)
{
    return alloc_zeroed(run_schema(run)->sites.count + 1, sizeof(bool));
}

static struct error *check_chunk(struct search *self, size_t chunk, bool *may_hold)
{
    struct error *error = NULL;
    *may_hold = self->reads_all || ((self->sites || self->contents) &&
                                    run_chunk_has(self->run, chunk, self->sites, self->contents));
    for (size_t i = 0; !error && !*may_hold && i < self->changed_count; i++)
        error = run_chunk_changes(self->run, chunk, self->changed[i], may_hold);
    return error;
}

static bool goes_on(const struct search *self, size_t chunk)
{
    return !self->progress.go_on ||
           self->progress.go_on(self->progress.context,
                                run_file(self->run)->steps.items[chunk].header.first_step,
                                run_step_count(self->run));
}

// What follows the last step may lie in the next chunk.
static size_t last_chunk(const struct search *self)
{
    return self->last >= run_step_count(self->run) - 1 ? run_file(self->run)->steps.count - 1
                                                       : run_chunk_of(self->run, self->last + 1);
}

static struct error *skip_chunks(struct search *self, bool *has_more)
{
    struct error *error = NULL;
    size_t present = run_present_chunk(self->run);
    *has_more = false;
    for (self->chunk = present; self->chunk <= last_chunk(self) && goes_on(self, self->chunk);
         self->chunk++)
        if ((error = check_chunk(self, self->chunk, has_more)) || *has_more)
            break;
    return error || !*has_more || self->chunk == present ? error
                                                         : run_seek_chunk(self->run, self->chunk);
}

static inline bool is_over(const struct search *self, const struct event *event)
{
    return !event || (event->kind <= EVENT_CALL && event->number > self->last);
}

struct error *search_next(struct search *self, bool *is_found)
{
    const struct replay *state = run_state(self->run);
    const struct event *event = &state->event;
    struct error *error = NULL;
    bool has_more = true;
    *is_found = false;
    if (!self->has_begun && (!state->steps || state->steps < self->first))
        error = run_seek(self->run, self->first);
    if (!self->has_begun && !error)
        error = skip_chunks(self, &has_more);
    self->has_begun = true;
    while (!error && has_more && !(error = run_next(self->run, &event)) && !is_over(self, event)) {
        if ((*is_found = self->is_hit(self->context, event)))
            break;
        // The changes at the end of a chunk come with the first visit of the next.
        if (run_present_chunk(self->run) != self->chunk && event->kind <= EVENT_RETURN)
            error = skip_chunks(self, &has_more);
    }
    return error;
}

static struct error *read_through(struct search *self, bool *is_found)
{
    const struct replay *state = run_state(self->run);
    const struct event *event;
    struct error *error = run_seek_chunk(self->run, self->chunk);
    while (!error && !(error = run_next(self->run, &event)) && !is_over(self, event)) {
        bool is_beyond = run_present_chunk(self->run) != self->chunk;
        if ((!is_beyond || self->changed_count) && state->steps > self->first)
            *is_found |= self->is_hit(self->context, event);
        if (is_beyond && (!self->changed_count || event->kind <= EVENT_RETURN))
            break;
    }
    return error;
}

struct error *search_back(struct search *self, bool *is_found)
{
    // The changes that the first step tells may lie in the chunk before.
    size_t lowest = run_chunk_of(self->run, self->first - (self->first && self->changed_count));
    struct error *error = NULL;
    self->chunk = self->has_begun ? self->chunk : last_chunk(self) + 1;
    self->has_begun = true;
    for (*is_found = false; !error && !*is_found && self->chunk > lowest;) {
        bool may_hold;
        if (!goes_on(self, --self->chunk))
            break;
        if (!(error = check_chunk(self, self->chunk, &may_hold)) && may_hold)
            error = read_through(self, is_found);
    }
    return error;
}

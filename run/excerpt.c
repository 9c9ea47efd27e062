#include "run/excerpt.h"

#include "base/alloc.h"

// The writer keeps shapes by their index, so it gets a set that is never made anew.
enum { TABLES_SIZE = 256 << 20 };

struct excerpt {
    struct run *run;
    struct arena arena;
    VECTOR(const struct log_site *) sites; // by number
    uint64_t code_epoch;
};

struct excerpt *excerpt_create(struct run *run)
{
    struct excerpt *excerpt = NEW(struct excerpt);
    excerpt->run = run;
    walks_reserve(&run_variables(run)->recorded, TABLES_SIZE);
    return excerpt;
}

void excerpt_destroy(struct excerpt *excerpt)
{
    arena_free(&excerpt->arena);
    vector_free(&excerpt->sites);
    free(excerpt);
}

static const struct log_site *site_of(void *context, uint32_t number)
{
    struct excerpt *excerpt = context;
    const struct stored_site *stored = run_schema(excerpt->run)->sites.items[number];
    const struct log_site **site = vector_at(&excerpt->sites, number);
    if (*site)
        return *site;
    const struct variable_spec **specs =
        arena_zeroed(&excerpt->arena, stored->variable_count, sizeof(void *));
    for (uint32_t i = 0; i < stored->variable_count; i++)
        specs[i] = walks_spec(&run_variables(excerpt->run)->recorded, stored->variables[i]);
    struct log_site made = { number,
                             stored->kind,
                             stored->file ? stored->file->path : NULL,
                             stored->function_name,
                             stored->line,
                             stored->variable_count,
                             specs,
                             stored->instructions,
                             stored->instruction_count };
    return *site = arena_copy(&excerpt->arena, &made, sizeof(made));
}

static const char *function_name(void *context, uint64_t address)
{
    const struct run *run = ((struct excerpt *)context)->run;
    return replay_function_name(run_state(run), address);
}

static uint64_t thread_id(void *context, uint32_t number)
{
    const struct schema *schema = run_schema(((struct excerpt *)context)->run);
    return number - 1 < schema->thread_ids.count ? schema->thread_ids.items[number - 1] : 0;
}

struct log_source excerpt_source(struct excerpt *excerpt)
{
    return (struct log_source){ &run_variables(excerpt->run)->recorded.shapes, site_of,
                                function_name, excerpt, thread_id };
}

typedef VECTOR(uint64_t) step_list;

static struct error *find_lead_in(struct run *run, uint64_t first, step_list *steps)
{
    struct error *error = run_seek(run, first);
    vector_each(thread, &run_state(run)->stacks.threads) {
        vector_each(frame, &(*thread)->frames) {
            vector_push(steps, frame->called_at);
            if (frame->stepped_at != frame->called_at)
                vector_push(steps, frame->stepped_at);
        }
    }
    return error;
}

struct error *excerpt_head(struct run *run, uint64_t first, struct log_head *head)
{
    step_list steps = { 0 };
    struct error *error = find_lead_in(run, first, &steps);
    *head = (struct log_head){ run_file(run)->head.limits, run_file(run)->head.is_near, false,
                               first, steps.count };
    vector_free(&steps);
    return error;
}

static void copy_event(struct excerpt *excerpt, const struct event *event, bool is_lead_in,
                       struct log_writer *writer)
{
    const struct replay *state = run_state(excerpt->run);
    if (event->kind == EVENT_IO)
        log_add_io(writer, event->thread, &event->io);
    else if (event->kind == EVENT_THREAD_END)
        log_add_thread_end(writer, event->thread);
    if (event->kind != EVENT_STEP && event->kind != EVENT_CALL && event->kind != EVENT_RETURN)
        return;
    if (excerpt->code_epoch != state->code_epoch)
        log_note_code_change(writer, false);
    excerpt->code_epoch = state->code_epoch;
    log_note_mappings(writer, &state->memory.mappings);
    log_note_stale(writer, &state->memory.stale);
    bool is_marked = event->kind == EVENT_STEP
                         ? event->step.repeated || is_lead_in
                         : event->kind == EVENT_RETURN && event->result.abandoned;
    log_add_visit(writer,
                  &(struct log_visit){ event->thread, site_of(excerpt, state->site->number),
                                       is_marked, .frame_address = state->frame_address },
                  variables_observe(run_variables(excerpt->run)));
}

struct error *excerpt_write(struct excerpt *excerpt, uint64_t first, struct log_writer *writer)
{
    struct run *run = excerpt->run;
    const struct event *event = NULL;
    step_list steps = { 0 };
    struct error *error = find_lead_in(run, first, &steps);
    for (size_t i = 0; !error && i < steps.count; i++)
        if (!(error = run_seek(run, steps.items[i])) && !(error = run_next(run, &event)) && event)
            copy_event(excerpt, event, true, writer);
    vector_free(&steps);
    if (!error)
        error = run_seek(run, first);
    while (!error && log_totals(writer)->state == LOG_OPEN && !(error = run_next(run, &event)) &&
           event)
        copy_event(excerpt, event, false, writer);
    return error;
}

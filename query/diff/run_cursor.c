#include "query/diff/run_cursor.h"

#include "base/alloc.h"
#include "model/code_tokens.h"

enum {
    MOST_OUTPUT = 1 << 20,
    MOST_SLOTS = 1 << 16,
    FREEING_LINES = 4096,
    MOST_MEMORY_ERRORS = 1000
};

static void note_output(struct run_cursor *run, const struct io_event *io)
{
    if (io->kind > IO_WRITE_OTHER || !io->size || !run->frames.count ||
        run->output.size > MOST_OUTPUT)
        return;
    for (size_t i = 0; i < run->ignored_count; i++)
        if (strcmp(io->label, run->ignored[i]) == 0)
            return;
    if (!run->output.size)
        run->pieces.count = run->streams.size = 0;
    struct output_piece piece = { run->output.size, run->streams.size,
                                  vector_last(&run->frames)->place };
    size_t previous = run->pieces.count ? vector_last(&run->pieces)->stream : 0;
    if (run->pieces.count && strcmp(run->streams.bytes + previous, io->label) == 0)
        piece.stream = previous;
    else
        buffer_add(&run->streams, io->label, strlen(io->label) + 1);
    vector_push(&run->pieces, piece);
    buffer_add(&run->output, io->content, io->size);
}

static void note_memory_error(struct run_cursor *run, const struct event *event)
{
    if (io_is_memory_error(&event->io) && run->memory_errors.count < MOST_MEMORY_ERRORS)
        vector_push(&run->memory_errors,
                    (struct bad_access_note){
                        run->latest, event->thread,
                        alloc_format("%.*s", (int)event->io.size, event->io.content) });
}

static void read_event(struct run_cursor *run)
{
    while (!run->error &&
           !(run->error = run->run ? run_next(run->run, &run->event)
                                   : run->input->next(run->input->context, &run->event))) {
        const struct event *event = run->event;
        if (!event || event->kind == EVENT_CALL || event->kind == EVENT_THREAD_END)
            return;
        if (event->kind == EVENT_STEP)
            run->latest =
                (struct step_place){ event->number, NULL, event->step.file, event->step.line };
        if (event->kind == EVENT_IO && !run->is_outside)
            note_memory_error(run, event);
        if (event->kind == EVENT_IO && !run->is_outside && event->thread == run->thread)
            note_output(run, &event->io);
        // A repeated step only carries output, which one run may have where the other has none.
        if (run->frames.count &&
            (event->kind == EVENT_RETURN || (event->kind == EVENT_STEP && !event->step.repeated)))
            return;
        run->has_unread_facts |=
            run->run && event->kind == EVENT_STEP && run_state(run->run)->changes.count;
    }
    run->event = NULL;
}

static void pop_frame(struct run_cursor *run)
{
    struct run_frame *frame = &run->frames.items[--run->frames.count];
    vector_each(variable, &frame->variables)
        kept_value_drop(variable->copy);
    vector_free(&frame->variables);
}

static void forget_slots(struct run_cursor *run)
{
    vector_each(variable, &run->by_slot)
        kept_value_drop(variable->copy);
    vector_free(&run->by_slot);
}

void cursor_start(struct run_cursor *run)
{
    forget_slots(run);
    run->event = NULL;
    run->thread = 0;
    cursor_leave_thread(run);
}

void cursor_leave_thread(struct run_cursor *run)
{
    while (run->frames.count)
        pop_frame(run);
    if (!run->thread)
        read_event(run);
    while (run->event && (run->event->thread == run->thread || run->event->kind != EVENT_CALL))
        read_event(run);
    run->thread = run->event ? run->event->thread : UINT32_MAX;
    run->recent_count = run->output.size = 0;
}

struct step_place cursor_next_place(const struct run_cursor *run)
{
    const struct event *event = run->event;
    if (event->kind == EVENT_CALL) {
        const struct function *function = event->call.function;
        return (struct step_place){ event->number, function, function->file, function->line };
    }
    struct step_place place = { event->number, vector_last(&run->frames)->place.function, NULL, 0 };
    if (event->kind == EVENT_STEP) {
        place.file = event->step.file;
        place.line = event->step.line;
    }
    return place;
}

struct remembered *frame_recall(const struct run_frame *frame, const struct name *name, size_t hint)
{
    if (hint < frame->variables.count && frame->variables.items[hint].name == name)
        return &frame->variables.items[hint];
    vector_each(variable, &frame->variables)
        if (variable->name == name)
            return variable;
    return NULL;
}

static struct kept_value *kept_value_of(struct run_cursor *run, const struct variable *variable)
{
    if (!variable->version || variable->slot >= MOST_SLOTS)
        return kept_value_take(variable->value);
    struct remembered *shared = vector_at(&run->by_slot, variable->slot);
    if (shared->version != variable->version) {
        kept_value_drop(shared->copy);
        shared->copy = kept_value_take(variable->value);
        shared->version = variable->version;
    }
    return kept_value_share(shared->copy);
}

void cursor_remember(struct run_cursor *run, struct run_frame *frame,
                     const struct variable *variables, size_t count)
{
    if (!frame->variables.items && count) { // no room to spare, as there may be very many frames
        frame->variables.items = alloc_zeroed(count, sizeof(*frame->variables.items));
        frame->variables.capacity = count;
    }
    for (size_t i = 0; i < count; i++) {
        const struct variable *variable = &variables[i];
        struct remembered *known = frame_recall(frame, variable->name, i);
        if (!known) {
            vector_push(&frame->variables, (struct remembered){ 0 });
            known = vector_last(&frame->variables);
        }
        if (!known->name || !variable->version || known->version != variable->version ||
            known->slot != variable->slot) {
            kept_value_drop(known->copy);
            known->copy = kept_value_of(run, variable);
        }
        *known = (struct remembered){ variable->name, variable->address, variable->version,
                                      variable->slot, known->copy,       frame->began };
    }
}

static bool line_frees(struct run_cursor *run, const struct step_place *place)
{
    size_t index = (place->line + place->file->index * 997) % FREEING_LINES;
    struct freeing_line *known = vector_at(&run->freeing_lines, index);
    if (known->file != place->file || known->line != place->line) {
        struct source_line text = place_text(&run->input->sources, place);
        *known =
            (struct freeing_line){ place->file, place->line,
                                   code_has_call(text, "free") || code_has_call(text, "realloc") };
    }
    return known->frees;
}

void cursor_advance(struct run_cursor *run)
{
    const struct event *event = run->event;
    if (event->kind == EVENT_RETURN) {
        pop_frame(run);
        read_event(run);
        return;
    }
    struct step_place place = cursor_next_place(run);
    if (event->kind == EVENT_CALL)
        vector_push(&run->frames, (struct run_frame){ 0 });
    struct run_frame *frame = vector_last(&run->frames);
    frame->before = frame->place;
    frame->place = place;
    frame->began = ++run->time;
    run->order = event->order;
    frame->site = run->run ? run_state(run->run)->site : NULL;
    if (event->kind == EVENT_CALL) {
        frame->compared_step = place.step;
        frame->is_behind = run->run && event == &run_state(run->run)->event;
        cursor_remember(run, frame, event->call.arguments, event->call.argument_count);
    } else {
        frame->has_stepped = true;
        run->recent[run->recent_count++ % FINDING_STEPS] = place;
        if (place.file && line_frees(run, &place))
            run->freed_time = run->time;
    }
    read_event(run);
}

void cursor_start_at(struct run_cursor *run, uint64_t step)
{
    const struct replay *state = run_state(run->run);
    run->error = run_seek(run->run, step);
    const struct log_thread *thread = stacks_find(&state->stacks, run->thread = 1);
    for (size_t i = 0; !run->error && thread && i < thread->frames.count; i++) {
        const struct log_frame *open = &thread->frames.items[i];
        const struct stored_site *site = state->schema->sites.items[open->site];
        struct step_place place = { open->stepped_at,
                                    state->schema->sites.items[open->call_site]->function,
                                    site->file, site->line };
        vector_push(&run->frames, (struct run_frame){ place, .compared_step = place.step,
                                                      .has_stepped = site->kind == VISIT_STEP,
                                                      .is_behind = true });
    }
    read_event(run);
}

bool cursor_fetch_values(struct run_cursor *run)
{
    struct run *earlier;
    if (!run->run)
        return false;
    run->event = run_event_with_values(run->run);
    struct run_frame *frame = run->event->kind == EVENT_STEP ? vector_last(&run->frames) : NULL;
    if (!frame || !frame->is_behind || run->error ||
        (run->error = run_recall(run->run, frame->compared_step, &earlier)))
        return false;
    const struct event *event = run_event_with_values(earlier);
    if (event->kind == EVENT_CALL)
        cursor_remember(run, frame, event->call.arguments, event->call.argument_count);
    else
        cursor_remember(run, frame, event->step.variables, event->step.variable_count);
    frame->is_behind = false;
    return true;
}

void cursor_skip_call(struct run_cursor *run)
{
    size_t depth = run->frames.count;
    do
        cursor_advance(run);
    while (run->frames.count > depth && cursor_is_in_thread(run));
}

void cursor_describe(const struct run_cursor *run, const struct step_place *place,
                     struct finding *finding)
{
    finding->step_count = 0;
    for (size_t i = run->recent_count - MIN(run->recent_count, FINDING_STEPS - 1);
         i < run->recent_count; i++)
        if (run->recent[i % FINDING_STEPS].step < place->step)
            finding->steps[finding->step_count++] = run->recent[i % FINDING_STEPS];
    if (place->file)
        finding->steps[finding->step_count++] = *place;
    size_t depth = run->frames.count;
    while (depth > 1 && run->frames.items[depth - 1].place.function != place->function)
        depth--;
    finding->depth = depth;
    for (size_t i = 0; i < MIN(depth, FINDING_FRAMES); i++)
        finding->stack[i] = i || !place->file ? run->frames.items[depth - 1 - i].place : *place;
}

void cursor_free(struct run_cursor *run)
{
    while (run->frames.count)
        pop_frame(run);
    forget_slots(run);
    vector_free(&run->frames);
    vector_free(&run->freeing_lines);
    buffer_free(&run->output);
    buffer_free(&run->streams);
    vector_free(&run->pieces);
    vector_each(note, &run->memory_errors)
        free(note->text);
    vector_free(&run->memory_errors);
}

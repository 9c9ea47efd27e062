#include "query/history/follow.h"

#include "base/alloc.h"
#include "base/code_name.h"
#include "base/guard.h"
#include "model/absence.h"
#include "model/value_compare.h"
#include "model/value_copy.h"
#include "query/expression/names.h"
#include "query/writes.h"

static bool is_inside_entry(const struct history_request *request, const struct run *run)
{
    const struct replay *state = run_state(run);
    const struct log_thread *thread = stacks_find(&state->stacks, state->event.thread);
    for (size_t i = 0; thread && i < request->entry_count; i++)
        vector_each(frame, &thread->frames)
            if (code_name_matches(request->entries[i],
                                  state->schema->sites.items[frame->call_site]->function->name))
                return true;
    return !request->entry_count;
}

// Keeps the value if it is added.
static bool is_new(struct kept_value **kept, const struct value *value)
{
    if (*kept && values_alike(&(*kept)->value, value) && !value_gets_set(&(*kept)->value, value))
        return false;
    kept_value_drop(*kept);
    *kept = kept_value_take(value);
    return true;
}

struct followed_object {
    struct change_watch watch;
    struct object_change change;
    bool is_over;
};

static bool is_write(void *context, const struct event *event)
{
    struct followed_object *self = context;
    bool is_written = change_watch_take(&self->watch, event, &self->change);
    // A frame's last line may have written it, but then it is gone.
    self->is_over =
        event->kind <= EVENT_RETURN &&
        (self->watch.life.thread || is_written || run_state(self->watch.run)->block_digest) &&
        run_state(self->watch.run)->steps > self->watch.life.first_step &&
        change_watch_is_over(&self->watch);
    return is_written || self->is_over;
}

static struct error *report_end(const struct history_request *request, struct evaluator *own,
                                const struct run_object *object)
{
    struct operand gone = { OPERAND_MISSING, .fault = object_at(&own->reader, object->type,
                                                                object->address, &gone.object) };
    const struct region_fact *block = own->reader.gone;
    if (gone.fault != OBJECT_IS_GONE || block->kind != REGION_FREED || !block->since)
        return NULL;
    uint64_t step = block->since - 1;
    struct kept_value *note = kept_value_take(operand_value(own, &gone));
    struct error *error = run_go_to(own->run, step);
    if (!error && evaluator_enter(own, run_state(own->run)->event.thread, 0) &&
        is_inside_entry(request, own->run))
        request->report(request->context,
                        &(struct history_entry){ { BLAME_LINE, own->scope.place, own->scope.thread,
                                                   0, own->scope.depth },
                                                 .value = &note->value });
    kept_value_drop(note);
    return error;
}

struct error *history_of_object(const struct history_request *request, struct evaluator *evaluator,
                                const struct run_object *object, struct search_progress progress)
{
    struct run *run = run_open_another(evaluator->run, false);
    struct evaluator own;
    evaluator_init(&own, run);
    struct followed_object self = { .watch = change_watch_begin(evaluator->run, object, run) };
    struct search search =
        change_watch_search(&self.watch, run_state(evaluator->run)->memory.way.is_whole);
    const struct run_object followed = { object->type, object->address, .bits = object->bits };
    struct kept_value *latest = NULL;
    struct error *error = NULL;
    search.is_hit = is_write;
    search.context = &self;
    search.progress = progress;
    for (bool goes_on = true;
         goes_on && !(error = search_next(&search, &goes_on)) && goes_on && !self.is_over;) {
        bool is_first = !latest;
        evaluator_forget(&own);
        const struct value *value = object_value(&own.reader, &followed);
        value = value_last_seen(value) ? value_last_seen(value) : value;
        if (!value_is_in_doubt(value) && is_new(&latest, value) && is_inside_entry(request, run))
            goes_on = request->report(
                request->context,
                &(struct history_entry){ self.change.blame, is_first, .value = value });
    }
    // Zeros that nothing has written have no fact.
    if (!error && !latest)
        request->report(
            request->context,
            &(struct history_entry){ { BLAME_FIRST_SIGHT, evaluator->scope.place,
                                       evaluator->scope.thread, 0, evaluator->scope.depth },
                                     true,
                                     .value = object_value(&evaluator->reader, &followed) });
    if (!error && self.is_over && self.watch.life.block_since)
        error = report_end(request, &own, object);
    kept_value_drop(latest);
    evaluator_free(&own);
    run_close(run);
    return error;
}

// What the expression was in one frame.
struct frame_value {
    uint64_t called_at; // one more
    struct step_place place;
    struct kept_value *value;
    struct number number; // if it has a type
};

typedef VECTOR(struct frame_value) frame_values;

struct followed_expression {
    const struct history_request *request;
    struct evaluator *evaluator;
    struct expr *expression;
    const bool *sites;
    bool is_static; // it is the same in all frames
    VECTOR(frame_values) threads;
    range_list reads;
    bool has_reported;
    struct error *failure; // the first
};

static struct blame blame_for(struct followed_expression *self, const struct frame_value *before)
{
    const struct scope *scope = &self->evaluator->scope;
    const struct replay *state = run_state(self->evaluator->run);
    struct blame here = { state->event.kind == EVENT_CALL ? BLAME_ARGUMENT : BLAME_FIRST_SIGHT,
                          scope->place, scope->thread, 0, scope->depth };
    struct found_change latest = { 0 };
    vector_each(read, &self->reads) {
        struct found_change found = variables_last_change(run_variables(self->evaluator->run),
                                                          read->start, read->end - read->start);
        latest = found.order > latest.order ? found : latest;
    }
    if (!before->place.file)
        return here;
    if (latest.origin.line && latest.origin.step >= before->place.step)
        return (struct blame){ BLAME_LINE, place_of_write(&latest.origin), latest.origin.thread, 0,
                               latest.origin.depth };
    if (state->memory.way.is_threaded || state->thread_count > 1)
        here.kind = BLAME_THREADS;
    else if (before->place.step + 1 < scope->place.step)
        here.kind = BLAME_UNSEEN;
    else
        here = (struct blame){ BLAME_LINE, before->place, scope->thread, 0, scope->depth };
    return here;
}

static struct frame_value *value_of_frame(struct followed_expression *self)
{
    const struct scope *scope = &self->evaluator->scope;
    frame_values *frames = vector_at(&self->threads, self->is_static ? 0 : scope->thread);
    struct frame_value *frame = vector_at(frames, self->is_static ? 0 : scope->depth);
    if (!self->is_static && frame->called_at != scope->called_at + 1) {
        kept_value_drop(frame->value);
        *frame = (struct frame_value){ .called_at = scope->called_at + 1 };
    }
    return frame;
}

// A hit ends the search.
static bool take_step(void *context, const struct event *event)
{
    struct followed_expression *self = context;
    struct evaluator *evaluator = self->evaluator;
    struct operand found, number;
    if (event->kind > EVENT_CALL || !self->sites[run_state(evaluator->run)->site->number] ||
        !evaluator_enter(evaluator, event->thread, 0))
        return false;
    self->reads.count = 0;
    evaluate(evaluator, self->expression, &found);
    number = found;
    bool is_number = operand_to_number(evaluator, &number, self->expression) &&
                     (found.kind == OPERAND_NUMBER || found.object.type->kind != DEBUG_ARRAY);
    const struct operand *failed = operand_has_failed(&found)       ? &found
                                   : number.kind == OPERAND_MISSING ? &number
                                                                    : NULL;
    if (failed && !self->failure)
        self->failure = operand_error(evaluator, failed);
    if (failed || evaluator->reader.doubted.end)
        return false;
    if (!is_number && found.object.address)
        vector_push(&self->reads,
                    (struct readable_range){ found.object.address,
                                             found.object.address + found.object.type->size });
    struct frame_value *frame = value_of_frame(self), before = *frame;
    frame->place = evaluator->scope.place;
    frame->number = is_number ? number.number : (struct number){ 0 };
    if ((is_number && before.number.type && !type_is_real(before.number.type) &&
         before.number.bits == number.number.bits) ||
        !is_new(&frame->value, operand_value(evaluator, &found)) ||
        !is_inside_entry(self->request, evaluator->run))
        return false;
    self->has_reported = true;
    return !self->request->report(self->request->context,
                                  &(struct history_entry){ blame_for(self, &before),
                                                           !before.place.file,
                                                           .value = &frame->value->value });
}

struct error *history_of_expression(const struct history_request *request,
                                    struct evaluator *evaluator, struct expr *expression,
                                    struct search_progress progress)
{
    struct run *run = evaluator->run;
    AUTO_FREE bool *sites = search_new_sites(run);
    struct followed_expression self = { request, evaluator, expression, sites,
                                        .is_static = names_fit_site(evaluator, expression, NULL) };
    struct search search = { run, 0, UINT64_MAX, take_step, &self, progress, .sites = sites };
    struct error *error = names_check(evaluator, expression);
    bool is_stopped;
    vector_each(site, &run_schema(run)->sites)
        sites[(*site)->number] =
            (*site)->kind <= VISIT_CALL && names_fit_site(evaluator, expression, *site);
    variables_keep_writers(run_variables(run));
    evaluator->reader.reads = &self.reads;
    if (!error && !(error = run_seek(run, 0)))
        error = search_next(&search, &is_stopped);
    evaluator->reader.reads = NULL;
    if (self.has_reported)
        error_free(self.failure);
    else
        error = error_first(error, self.failure ? self.failure
                                                : error_new("no step has all the names of '%s'",
                                                            expression->source));
    vector_each(thread, &self.threads) {
        vector_each(frame, thread)
            kept_value_drop(frame->value);
        vector_free(thread);
    }
    vector_free(&self.threads);
    vector_free(&self.reads);
    return error;
}

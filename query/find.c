#include "query/find.h"

#include "base/alloc.h"
#include "base/code_name.h"
#include "base/guard.h"
#include "base/utf8.h"
#include "model/value_text.h"
#include "query/expression/names.h"
#include "query/step_filter_match.h"

// Calls are reported in their own order, as long as no more than so many wait for an outer one's
// result.
enum { MOST_WAITING = 100000, LONGEST_DETAIL = 200, MOST_PAGES = 16 << 10 };

struct kept_match {
    struct find_match match;
    char *detail;
};

// A call whose result is still to come.
struct awaited_call {
    struct find_match match;
    size_t depth;
    struct frozen_parts frozen;
};

struct step_finder {
    struct evaluator *evaluator;
    const struct find_request *request;
    struct find_totals *totals;
    struct search search;
    bool *sites, *lines, *entries; // by the numbers of sites
    VECTOR(struct awaited_call) open_calls;
    VECTOR(struct kept_match) kept;
    struct text_map streams; // the struct buffer with the end of each
    VECTOR(struct buffer *) ends;
    struct {
        uint64_t called_at; // one more
        bool is_inside;
    } latest_frame;
    bool has_fit; // the types of some step have fitted the condition
    struct error *error;
    struct evaluator *shown; // the caller's
};

static bool is_inside_entry(struct step_finder *self, const struct log_thread *thread)
{
    if (!self->request->filters.entry_count)
        return true;
    if (self->latest_frame.called_at != thread_top(thread)->called_at + 1) {
        self->latest_frame.called_at = thread_top(thread)->called_at + 1;
        self->latest_frame.is_inside = false;
        for (size_t i = 0; !self->latest_frame.is_inside && i < thread->frames.count; i++)
            self->latest_frame.is_inside = self->entries[thread->frames.items[i].call_site];
    }
    return self->latest_frame.is_inside;
}

// Of the thread's latest step.
static bool passes_filters(struct step_finder *self, const struct log_thread *thread)
{
    const struct find_request *request = self->request;
    const struct log_frame *top = thread_top(thread);
    return top && (!request->filters.thread || request->filters.thread == thread->number) &&
           top->stepped_at >= self->search.first &&
           (!request->filters.line_count || self->lines[top->site] ||
            (request->call && thread->frames.count > 1 && self->lines[top[-1].site])) &&
           is_inside_entry(self, thread);
}

static bool holds(struct step_finder *self)
{
    struct operand truth;
    if (!self->request->condition)
        return true;
    evaluate_condition(self->evaluator, self->request->condition, &truth);
    self->has_fit |= truth.kind == OPERAND_NUMBER;
    if (truth.kind == OPERAND_NUMBER && !self->evaluator->reader.doubted.end)
        return number_is_true(truth.number);
    // A variable is often unset at first, and a run's first call comes before its memory is read.
    if (truth.kind == OPERAND_UNNAMED || truth.fault == OBJECT_IS_UNSET ||
        (truth.fault == OBJECT_IS_UNRECORDED && run_state(self->evaluator->run)->steps == 1))
        return false;
    self->has_fit |= truth.kind != OPERAND_FAULTY;
    if (!self->totals->failures++)
        self->totals->first_failure = truth.kind == OPERAND_NUMBER
                                          ? error_new("'%s' needs memory that was only last seen",
                                                      self->request->condition->source)
                                          : operand_error(self->evaluator, &truth);
    return false;
}

static struct find_match match_of(const struct scope *scope)
{
    return (struct find_match){ scope->place, scope->thread,
                                .is_call = scope->site->kind == VISIT_CALL };
}

static void keep(struct step_finder *self, struct find_match match, struct buffer *detail)
{
    vector_push(&self->kept,
                (struct kept_match){ match, detail ? alloc_string(buffer_string(detail)) : NULL });
}

static bool take_step(struct step_finder *self, const struct event *event)
{
    const struct replay *state = run_state(self->search.run);
    struct evaluator *evaluator = self->evaluator;
    struct expr *condition = self->request->condition;
    if (!self->sites[state->site->number] || (event->kind == EVENT_STEP && event->step.repeated) ||
        !passes_filters(self, stacks_find(&state->stacks, event->thread)))
        return false;
    evaluator_enter(evaluator, event->thread, 0);
    if (condition && condition->has_result) {
        vector_push(&self->open_calls, (struct awaited_call){ match_of(&evaluator->scope),
                                                              .depth = evaluator->scope.depth });
        evaluate_freeze(evaluator, condition, &vector_last(&self->open_calls)->frozen);
        self->search.reads_all = true;
        return false;
    }
    bool is_match = holds(self);
    if (is_match)
        keep(self, match_of(&evaluator->scope), NULL);
    return is_match;
}

static bool take_return(struct step_finder *self, const struct event *event)
{
    struct evaluator *evaluator = self->evaluator;
    size_t at = self->open_calls.count;
    while (at && self->open_calls.items[at - 1].match.thread != event->thread)
        at--;
    struct awaited_call *call = at ? &self->open_calls.items[at - 1] : NULL;
    if (!call ||
        call->depth !=
            stacks_find(&run_state(evaluator->run)->stacks, event->thread)->frames.count + 1)
        return false;
    struct operand result;
    evaluator_forget(evaluator);
    evaluator->result = &result;
    evaluator->frozen = &call->frozen;
    if (evaluate_result(evaluator, &result) && holds(self)) {
        AUTO_BUFFER struct buffer text = { 0 };
        value_text(&text, operand_value(evaluator, &result), LONGEST_DETAIL);
        keep(self, call->match, &text);
    }
    evaluator->result = NULL;
    evaluator->frozen = NULL;
    vector_free(&call->frozen.parts);
    vector_splice(&self->open_calls, at - 1, at, call, 0);
    self->search.reads_all = self->open_calls.count;
    return self->kept.count && (!self->open_calls.count || self->kept.count == MOST_WAITING);
}

// The line of output in which the text ends, if it does so in this event.
static bool prints_text(struct step_finder *self, const struct io_event *io, struct buffer *line)
{
    const char *wanted = self->request->output;
    size_t size = strlen(wanted);
    struct buffer **slot =
        (struct buffer **)text_map_slot(&self->streams, io->label, strlen(io->label));
    if (!*slot)
        vector_push(&self->ends, *slot = NEW(struct buffer));
    struct buffer *end = *slot;
    size_t from = end->size - MIN(end->size, size - 1);
    buffer_add(end, io->content, io->size);
    const char *found =
        end->size ? memmem(end->bytes + from, end->size - from, wanted, size) : NULL;
    if (found) {
        const char *start = found, *stop = found + size;
        while (start > end->bytes && start[-1] != '\n' && found - start < LONGEST_DETAIL / 2)
            start--;
        while (stop < end->bytes + end->size && *stop != '\n' && stop - start < LONGEST_DETAIL)
            stop++;
        utf8_add_printable(line, start, (size_t)(stop - start));
    }
    size_t kept = io->omitted ? 0 : MIN(end->size, size + LONGEST_DETAIL / 2);
    memmove(end->bytes, end->bytes + end->size - kept, kept);
    end->size = kept;
    return found;
}

// The run has gone past the step, so another reader looks at that.
static bool held_at(struct step_finder *self, uint64_t step, uint32_t thread)
{
    return !self->request->condition ||
           (!(self->error = run_go_to(self->evaluator->run, step)) &&
            evaluator_enter(self->evaluator, thread, 0) && holds(self));
}

static bool take_io(struct step_finder *self, const struct event *event)
{
    const struct find_request *request = self->request;
    const struct replay *state = run_state(self->search.run);
    const struct log_thread *thread = stacks_find(&state->stacks, event->thread);
    const struct io_event *io = &event->io;
    AUTO_BUFFER struct buffer detail = { 0 };
    bool is_written = !io->failed && (io->kind <= IO_WRITE_OTHER || io->kind == IO_SOCKET);
    if (request->wants_errors ? io->kind != IO_ERROR && !io->failed : !is_written)
        return false;
    if (request->output && !prints_text(self, io, &detail))
        return false;
    if (request->wants_errors) {
        detail.size = 0;
        utf8_add_printable(&detail, io->label, io->failed ? strlen(io->label) : 0);
        buffer_add_string(&detail, detail.size ? ": " : "");
        utf8_add_printable(&detail, io->content, io->size);
    }
    // What the C library prints at the exit has no frame.
    if (!thread_top(thread) || !passes_filters(self, thread) ||
        (request->call && !self->sites[thread_top(thread)->call_site]) ||
        !held_at(self, event->number, event->thread))
        return self->error;
    const struct stored_site *const *sites = state->schema->sites.items,
                                    *site = sites[thread_top(thread)->site];
    keep(self,
         (struct find_match){ { event->number, sites[thread_top(thread)->call_site]->function,
                                site->file, site->line },
                              .thread = event->thread },
         &detail);
    return true;
}

static bool is_hit(void *context, const struct event *event)
{
    struct step_finder *self = context;
    if (self->request->output || self->request->wants_errors)
        return event->kind == EVENT_IO && take_io(self, event);
    if (event->kind == EVENT_RETURN)
        return self->open_calls.count && take_return(self, event);
    return event->kind <= EVENT_CALL && take_step(self, event);
}

static struct error *choose_sites(struct step_finder *self)
{
    const struct find_request *request = self->request;
    const struct schema *schema = run_schema(self->evaluator->run);
    struct step_filter_options named = request->filters;
    struct step_matcher matcher = { .options = &named }, calls = {
        .options = &(struct step_filter_options){ &request->call, .entry_count = !!request->call }
    };
    bool has_steps = false;
    vector_each(each, &schema->sites) {
        const struct stored_site *site = *each;
        if (site->kind > VISIT_CALL)
            continue;
        bool is_call = site->kind == VISIT_CALL;
        self->lines[site->number] = step_matcher_has_line(&matcher, site->file, site->line);
        self->entries[site->number] = is_call && step_matcher_is_entry(&matcher, site->function);
        self->sites[site->number] = request->call
                                        ? is_call && step_matcher_is_entry(&calls, site->function)
                                        : !named.line_count || self->lines[site->number];
        has_steps |= self->sites[site->number] && !is_call;
    }
    vector_each(each, &schema->sites)
        if (self->sites[(*each)->number])
            self->sites[(*each)->number] =
                !(request->skips_calls && has_steps && (*each)->kind == VISIT_CALL) &&
                (!request->condition || request->output || request->wants_errors ||
                 names_fit_site(self->evaluator, request->condition, *each));
    self->totals->advice = error_first(step_matcher_check(&matcher), step_matcher_check(&calls));
    step_matcher_free(&matcher);
    step_matcher_free(&calls);
    return !request->condition ? NULL : names_check(self->evaluator, request->condition);
}

static int compare_matches(const void *a, const void *b)
{
    return COMPARE(((const struct kept_match *)a)->match.place.step,
                   ((const struct kept_match *)b)->match.place.step);
}

static bool report_match(struct step_finder *self, struct kept_match *kept)
{
    const struct find_request *request = self->request;
    kept->match.detail = kept->detail;
    if (request->needs_values &&
        !(self->error = run_go_to(self->shown->run, kept->match.place.step)))
        evaluator_enter(self->shown, kept->match.thread, 0);
    return !self->error && request->report(request->context, &kept->match) && !request->wants_one;
}

static void drop_kept(struct step_finder *self, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(self->kept.items[i].detail);
    vector_splice(&self->kept, 0, count, self->kept.items, 0);
}

// Returns whether more are wanted.
static bool report_kept(struct step_finder *self)
{
    const struct find_request *request = self->request;
    uint64_t fuel = request->filters.fuel;
    bool goes_on = !self->error;
    if (request->condition && request->condition->has_result)
        vector_sort(&self->kept, compare_matches);
    for (size_t i = 0; goes_on && i < self->kept.count; i++)
        if (self->totals->matches++ >= request->skipped)
            goes_on =
                report_match(
                    self, &self->kept.items[request->is_backward ? self->kept.count - 1 - i : i]) &&
                self->totals->matches != fuel;
    drop_kept(self, self->kept.count);
    return goes_on;
}

// A result, or a text, needs what came before it.
static struct error *read_on(struct step_finder *self)
{
    const struct find_request *request = self->request;
    bool has_result = request->condition && request->condition->has_result, is_found = true;
    struct error *error = NULL;
    if (request->is_backward && !has_result && !request->output) {
        while (!(error = search_back(&self->search, &is_found)) && is_found && report_kept(self))
            continue;
        return error;
    }
    error = run_seek(self->search.run, self->search.first);
    while (!error && !self->error && !(error = search_next(&self->search, &is_found)) && is_found) {
        if (!request->is_backward && !report_kept(self))
            return NULL;
        if (request->is_backward && self->kept.count > request->skipped + 1) {
            vector_sort(&self->kept, compare_matches);
            drop_kept(self, self->kept.count - request->skipped - 1);
        }
    }
    if (!error)
        report_kept(self);
    return error;
}

struct error *find_steps(struct evaluator *evaluator, const struct find_request *request,
                         struct find_totals *ret)
{
    struct run *run = evaluator->run;
    const struct step_filter_options *filters = &request->filters;
    AUTO_FREE bool *sites = search_new_sites(run), *lines = search_new_sites(run),
                   *entries = search_new_sites(run);
    bool wants_io = request->output || request->wants_errors;
    // Without a condition, a reader that keeps no memory is much faster.
    struct evaluator own;
    evaluator_init(&own, run_open_another(run, wants_io || !request->condition));
    struct step_finder self = { wants_io ? evaluator : &own,
                                request,
                                ret,
                                { own.run, filters->has_range ? filters->first.place : 0,
                                  filters->has_range ? filters->last.place : UINT64_MAX, is_hit,
                                  &self, request->progress, .sites = wants_io ? NULL : sites,
                                  .contents = request->wants_errors
                                                  ? CHUNK_HAS_ERROR | CHUNK_HAS_FAILED_CALL
                                              : request->output ? CHUNK_HAS_IO
                                                                : 0 },
                                sites,
                                lines,
                                .entries = entries };
    *ret = (struct find_totals){ 0 };
    run_limit_pages(own.run, MOST_PAGES);
    run_limit_pages(run, MOST_PAGES);
    self.shown = evaluator;
    struct error *error = choose_sites(&self);
    if (!error && self.search.first < run_step_count(run))
        error = read_on(&self);
    if (!error && !self.has_fit) {
        error = ret->first_failure;
        ret->first_failure = NULL;
    }
    drop_kept(&self, self.kept.count);
    vector_free(&self.kept);
    vector_each(call, &self.open_calls)
        vector_free(&call->frozen.parts);
    vector_free(&self.open_calls);
    vector_each(end, &self.ends) {
        buffer_free(*end);
        free(*end);
    }
    vector_free(&self.ends);
    text_map_free(&self.streams);
    evaluator_free(&own);
    run_close(own.run);
    return error_first(error, self.error);
}

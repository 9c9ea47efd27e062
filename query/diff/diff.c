// Keeps the two runs in step, thread by thread, and notices where they take different ways.
#include "query/diff/diff.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "query/diff/checks.h"
#include "query/diff/meeting.h"
#include "query/diff/memory_errors.h"

// A thread that stands elsewhere in the other file costs a further reading of both.
enum { MOST_REWINDS = 4 };

// Of two runs, values are decoded for so many steps once their facts have differed, or once that
// has taken going back.
enum { STEPS_AFTER_DIFFERENCE = 16, STEPS_AFTER_RECALL = 4000 };

static struct run_frame *top_frame(const struct run_cursor *run)
{
    return run->frames.count ? vector_last(&run->frames) : NULL;
}

static bool has_entries(const struct comparison *self)
{
    return self->options->surveys && self->options->surveys->scope.entries.count;
}

static void last_places(const struct comparison *self, struct step_place places[2])
{
    for (unsigned side = 0; side < 2; side++) {
        const struct run_cursor *run = &self->runs[side];
        places[side] = top_frame(run) ? top_frame(run)->place : (struct step_place){ 0 };
    }
}

static void advance_both(struct comparison *self)
{
    cursor_advance(&self->runs[0]);
    cursor_advance(&self->runs[1]);
}

static bool facts_are_quiet(struct comparison *self)
{
    const struct run_cursor *run = &self->runs[0];
    const struct run_frame *frame = run->event->kind == EVENT_STEP ? top_frame(run) : NULL;
    const struct stored_site *site = run_state(run->run)->site;
    bool shows_anew = !frame || !frame->site ||
                      frame->site->variable_count != site->variable_count ||
                      (site->variable_count && frame->site->variables[site->variable_count - 1] !=
                                                   site->variables[site->variable_count - 1]);
    if (!visits_are_quiet(&self->quiet, shows_anew) || run->has_unread_facts ||
        self->runs[1].has_unread_facts) {
        self->runs[0].has_unread_facts = self->runs[1].has_unread_facts = false;
        self->differed_at = run->time + 1;
        self->decodes_until = MAX(self->decodes_until, run->time + STEPS_AFTER_DIFFERENCE);
    }
    // A callee may have seen a difference that counts only in the eyes of its caller.
    return run->time >= self->decodes_until && (!frame || frame->began > self->differed_at);
}

// Returns whether the next events have values that are to be compared.
static bool fetch_values(struct comparison *self)
{
    if (!comparison_wants(self, FINDING_VALUE) || (self->runs[0].run && facts_are_quiet(self)))
        return false;
    comparison_count_decoded(self);
    bool went_back = cursor_fetch_values(&self->runs[0]);
    if (cursor_fetch_values(&self->runs[1]) || went_back)
        self->decodes_until = self->runs[0].time + STEPS_AFTER_RECALL;
    return true;
}

static const struct alignment *alignment_of(struct comparison *self,
                                            const struct function *const functions[2])
{
    uint64_t key = (uint64_t)functions[0]->index << 32 | functions[1]->index;
    struct alignment *alignment = map_get(&self->alignments, key);
    if (!alignment) {
        alignment = alignment_create(functions, self->sources);
        map_put(&self->alignments, key, alignment);
    }
    for (unsigned side = 0; side < 2; side++)
        if (!self->judge.noise.sources[side])
            self->judge.noise.sources[side] = functions[side]->file->path;
    return alignment;
}

static void enter_both(struct comparison *self)
{
    const struct function *const functions[2] = { self->runs[0].event->call.function,
                                                  self->runs[1].event->call.function };
    const struct alignment *alignment = alignment_of(self, functions);
    if (fetch_values(self))
        check_arguments(self);
    advance_both(self);
    top_frame(&self->runs[0])->alignment = top_frame(&self->runs[1])->alignment = alignment;
    self->result->steps++;
}

static void step_both(struct comparison *self)
{
    check_output(self);
    bool has_values = fetch_values(self);
    if (has_values)
        check_variables(self);
    for (unsigned side = 0; side < 2; side++) {
        struct run_cursor *run = &self->runs[side];
        struct run_frame *frame = top_frame(run);
        frame->edit.file = NULL;
        frame->was_apart = false;
        frame->shown_step = frame->compared_step = run->event->number;
        frame->began = run->time + 1;
        frame->is_behind = !has_values;
        if (has_values)
            cursor_remember(run, frame, run->event->step.variables,
                            run->event->step.variable_count);
    }
    advance_both(self);
    self->result->steps++;
}

// Takes the next events together, if they are the same call, line or return.
static bool take_pair(struct comparison *self)
{
    const struct event *a = self->runs[0].event, *b = self->runs[1].event;
    if (a->kind != b->kind)
        return false;
    if (a->kind == EVENT_RETURN) {
        if (fetch_values(self))
            check_result(self);
        if (self->outer_calls[0] + 1 == self->runs[0].frames.count && has_entries(self)) {
            check_output(self);
            self->runs[0].is_outside = self->runs[1].is_outside = true;
        }
        advance_both(self);
        return true;
    }
    if (a->kind == EVENT_CALL) {
        if (strcmp(a->call.function->name, b->call.function->name))
            return false;
        enter_both(self);
        return true;
    }
    const struct step_place places[2] = { cursor_next_place(&self->runs[0]),
                                          cursor_next_place(&self->runs[1]) };
    if (!alignment_matches(top_frame(&self->runs[0])->alignment, self->sources, places))
        return false;
    step_both(self);
    return true;
}

// Passes over a line that the other run lacks, or a call from one. It will be found by its effect.
static bool skip_edit(struct comparison *self, unsigned side, enum event_kind kind)
{
    struct run_cursor *run = &self->runs[side];
    struct run_frame *frame = top_frame(run);
    if (!frame || !frame->alignment || !run->event || !cursor_is_in_thread(run) ||
        run->event->kind != kind)
        return false;
    struct step_place place = kind == EVENT_CALL ? frame->place : cursor_next_place(run);
    if (!alignment_is_edited(frame->alignment, side, &place))
        return false;
    run->has_unread_facts = true;
    if (kind == EVENT_CALL) {
        cursor_skip_call(run);
    } else {
        frame->edit = place;
        cursor_advance(run);
    }
    return true;
}

static bool skip_any_edit(struct comparison *self)
{
    return skip_edit(self, 0, EVENT_CALL) || skip_edit(self, 1, EVENT_CALL) ||
           skip_edit(self, 0, EVENT_STEP) || skip_edit(self, 1, EVENT_STEP);
}

// What a skipped call does is found by its effect on the caller, or by its output.
static bool skip_unwanted_call(struct comparison *self, unsigned side)
{
    struct run_cursor *run = &self->runs[side];
    if (!self->options->surveys || !cursor_is_in_thread(run) || run->event->kind != EVENT_CALL ||
        !scope_skips(&self->options->surveys[side].scope, run->event->call.function))
        return false;
    comparison_note_unread(self);
    cursor_skip_call(run);
    return true;
}

// Returns NULL if it is not wanted.
static struct finding *find_flow(struct comparison *self)
{
    if (!comparison_wants(self, FINDING_FLOW))
        return NULL;
    struct step_place places[2];
    last_places(self, places);
    const struct run_frame *first = top_frame(&self->runs[0]), *second = top_frame(&self->runs[1]);
    for (unsigned side = 0; side < 2 && !(first && second); side++)
        places[side] = cursor_next_place(&self->runs[side]);
    unsigned side = first && second && second->edit.file && !first->edit.file;
    struct finding *finding = comparison_find(self, FINDING_FLOW, places, side);
    for (unsigned i = 0; i < 2; i++)
        finding->next[i] = cursor_next_place(&self->runs[i]);
    return finding;
}

static bool ran_to_its_end(const struct run_facts *facts)
{
    return !run_facts_stop_early(facts);
}

static bool end_alike(const struct run_facts *a, const struct run_facts *b)
{
    return a->code == b->code && strcmp(a->ending, b->ending) == 0;
}

// The thread has no more events in run `side`, but goes on in the other.
static void find_stop(struct comparison *self, unsigned side)
{
    const struct run_facts *facts = &self->runs[side].input->facts;
    enum finding_kind kind = ran_to_its_end(facts) ? FINDING_ENDING : FINDING_CUT;
    // A thread that was still running when its process ended gets as far as it happens to.
    const struct run_facts *other = &self->runs[!side].input->facts;
    if (kind == FINDING_ENDING && self->runs[side].thread > 1 && other->ending &&
        end_alike(facts, other))
        return;
    struct step_place places[2];
    last_places(self, places);
    if (comparison_wants(self, kind))
        comparison_find(self, kind, places, side);
}

// Compares the rest of the thread, or one call of an entry. Returns false if the runs have parted
// for good, or one has ended.
static bool compare_steps(struct comparison *self)
{
    struct run_cursor *runs = self->runs;
    bool goes_on[2], ends_apart = false;
    for (;;) {
        if (runs[0].is_outside)
            return true;
        if (skip_unwanted_call(self, 0) || skip_unwanted_call(self, 1))
            continue;
        goes_on[0] = cursor_is_in_thread(&runs[0]);
        goes_on[1] = cursor_is_in_thread(&runs[1]);
        if ((goes_on[0] && goes_on[1] && take_pair(self)) || skip_any_edit(self))
            continue;
        if (!goes_on[0] || !goes_on[1] || !self->options->goes_on ||
            runs[0].frames.count <= self->outer_calls[0])
            break;
        if ((ends_apart = !meet_again(self, find_flow(self))))
            break;
    }
    bool both_end = ran_to_its_end(&runs[0].input->facts) && ran_to_its_end(&runs[1].input->facts);
    if (ends_apart ? both_end : goes_on[0] == goes_on[1] && (goes_on[0] || both_end))
        check_output(self);
    if (ends_apart)
        return false;
    if (goes_on[0] && goes_on[1])
        find_flow(self);
    else if (goes_on[0] != goes_on[1])
        find_stop(self, goes_on[0]);
    else if (runs[0].thread == 1)
        last_places(self, self->end_places);
    self->ends_in_entry |= !goes_on[0] && !goes_on[1];
    return false;
}

// Returns whether the thread has a further call of one.
static bool go_to_entry(struct comparison *self, unsigned side)
{
    struct run_cursor *run = &self->runs[side];
    struct diff_scope *scope = &self->options->surveys[side].scope;
    while (cursor_is_in_thread(run) &&
           (run->event->kind != EVENT_CALL || !scope_is_entry(scope, run->event->call.function)))
        cursor_advance(run);
    self->outer_calls[side] = run->frames.count;
    return cursor_is_in_thread(run);
}

static void find_lone_entry(struct comparison *self, unsigned side)
{
    const struct run_cursor *run = &self->runs[side];
    struct step_place places[2] = { 0 };
    enum finding_kind kind =
        ran_to_its_end(&self->runs[!side].input->facts) ? FINDING_FLOW : FINDING_CUT;
    if (!comparison_wants(self, kind))
        return;
    if (kind == FINDING_CUT) {
        last_places(self, places);
        comparison_find(self, kind, places, !side);
        return;
    }
    places[side] = top_frame(run) ? top_frame(run)->place : cursor_next_place(run);
    comparison_find(self, kind, places, side)->next[side] = cursor_next_place(run);
}

// The first call of an entry is compared with the first, and so on, whoever makes them.
static void compare_entries(struct comparison *self)
{
    struct run_cursor *runs = self->runs;
    for (bool agree = true; agree;) {
        const bool has_call[2] = { go_to_entry(self, 0), go_to_entry(self, 1) };
        if (has_call[0] != has_call[1])
            find_lone_entry(self, has_call[1]);
        if (!has_call[0] || !has_call[1])
            return;
        comparison_note_unread(self);
        runs[0].is_outside = runs[1].is_outside = false;
        // Only the whole way tells all garbage from what was written earlier.
        self->judge.starts_late = runs[0].run && run_state(runs[0].run)->memory.way.is_whole;
        agree = compare_steps(self);
        runs[0].is_outside = runs[1].is_outside = true;
    }
}

static void compare_thread(struct comparison *self)
{
    if (has_entries(self))
        compare_entries(self);
    else
        compare_steps(self);
}

static void find_lone_thread(struct comparison *self, unsigned side)
{
    const struct run_cursor *run = &self->runs[side];
    if (!ran_to_its_end(&self->runs[!side].input->facts) ||
        self->result->findings[FINDING_THREAD].is_found ||
        (has_entries(self) && !go_to_entry(self, side)))
        return;
    struct step_place places[2] = { 0 };
    places[side] = cursor_next_place(run);
    comparison_find(self, FINDING_THREAD, places, side);
}

static void compare_again(struct comparison *self, uint32_t thread)
{
    struct run_cursor *runs = self->runs;
    for (unsigned side = 0; side < 2; side++) {
        struct run_cursor *run = &runs[side];
        if (run->error || (run->error = run->input->rewind(run->input->context)))
            return;
        for (cursor_start(run); run->event && run->thread != thread;)
            cursor_leave_thread(run);
    }
    if (runs[0].event && runs[1].event)
        compare_thread(self);
    else if (runs[0].event || runs[1].event)
        find_lone_thread(self, !runs[0].event);
}

// Threads are stored in the order of their numbers, except that one which crashed comes last.
static void compare_threads(struct comparison *self)
{
    struct run_cursor *runs = self->runs;
    uint32_t postponed[MOST_REWINDS];
    size_t count = 0;
    while (runs[0].event || runs[1].event) {
        unsigned lower = runs[1].thread < runs[0].thread;
        uint32_t thread = runs[lower].thread;
        if (runs[!lower].thread == thread) {
            compare_thread(self);
            cursor_leave_thread(&runs[!lower]);
        } else if (count < MOST_REWINDS && (!count || postponed[count - 1] != thread)) {
            postponed[count++] = thread;
        }
        cursor_leave_thread(&runs[lower]);
    }
    for (size_t i = 0; i < count; i++)
        compare_again(self, postponed[i]);
}

static bool have_alike_calls(struct comparison *self)
{
    struct run_cursor *runs = self->runs;
    if (runs[0].frames.count != runs[1].frames.count || !runs[0].event || !runs[1].event)
        return false;
    for (size_t i = 0; i < runs[0].frames.count; i++) {
        struct run_frame *a = &runs[0].frames.items[i], *b = &runs[1].frames.items[i];
        if (strcmp(a->place.function->name, b->place.function->name) != 0)
            return false;
        a->alignment = b->alignment = alignment_of(
            self, (const struct function *const[]){ a->place.function, b->place.function });
        if (!alignment_matches(a->alignment, self->sources,
                               (const struct step_place[]){ a->place, b->place }))
            return false;
    }
    return true;
}

// Starts both at the first step of their runs that each has kept. Fails if they have parted by
// then.
static bool line_up(struct comparison *self, const struct diff_input inputs[2])
{
    uint64_t first = MAX(inputs[0].facts.dropped_steps, inputs[1].facts.dropped_steps);
    for (unsigned side = 0; side < 2; side++) {
        struct run_cursor *run = &self->runs[side];
        const struct log_head *head = first && run->run ? &run_file(run->run)->head : NULL;
        if (head)
            cursor_start_at(run, first - head->dropped + head->lead_in);
        else
            cursor_start(run);
    }
    if (!first || !self->runs[0].run)
        return inputs[0].facts.dropped_steps == inputs[1].facts.dropped_steps;
    self->quiet.has_differed = true;
    return have_alike_calls(self);
}

// Runs that agree as far as they were recorded may still have differed.
static void find_missing_part(struct comparison *self, const struct diff_input inputs[2],
                              bool are_lined_up)
{
    struct finding *finding = &self->result->findings[FINDING_CUT];
    for (unsigned side = 0; side < 2 && !finding->is_found; side++) {
        const struct run_facts *facts = &inputs[side].facts;
        bool stops_early = are_lined_up && facts->version && run_facts_stop_early(facts);
        if (!stops_early &&
            (!facts->dropped_steps || facts->dropped_steps < inputs[!side].facts.dropped_steps))
            continue;
        *finding = (struct finding){ true, !stops_early, FINDING_CUT, .side = side };
        if (stops_early)
            memcpy(finding->places, self->end_places, sizeof(finding->places));
    }
}

static void start(struct comparison *self, struct diff_input inputs[2])
{
    struct name_list ignored = self->options->ignored;
    self->judge.noise.inputs = inputs;
    self->judge.ignored = ignored.items;
    self->judge.ignored_count = ignored.count;
    for (unsigned side = 0; side < 2; side++) {
        self->sources[side] = inputs[side].sources;
        self->runs[side] = (struct run_cursor){ .input = &inputs[side],
                                                .run = inputs[!side].run ? inputs[side].run : NULL,
                                                .is_outside = has_entries(self),
                                                .ignored = ignored.items,
                                                .ignored_count = ignored.count };
        self->quiet.runs[side] = self->runs[side].run;
        if (self->runs[side].run)
            variables_keep_writers(run_variables(self->runs[side].run));
        self->judge.has_marks[side] = inputs[side].facts.version >= LOG_VERSION;
    }
    self->judge.noise.run = self->runs[0].run;
}

static void compare_runs(struct comparison *self, const struct diff_input inputs[2])
{
    struct diff_result *result = self->result;
    bool are_lined_up = line_up(self, inputs);
    if (are_lined_up)
        compare_threads(self);
    comparison_keep_latest(self);
    // Not every recording sees bad accesses, so they alone make no difference.
    if (diff_has_findings(result))
        check_memory_errors(self);
    else
        find_missing_part(self, inputs, are_lined_up);
    if (run_facts_know_ending(&inputs[0].facts) && run_facts_know_ending(&inputs[1].facts) &&
        !end_alike(&inputs[0].facts, &inputs[1].facts) &&
        (!has_entries(self) || self->ends_in_entry)) {
        result->findings[FINDING_ENDING].is_found = true;
        result->findings[FINDING_ENDING].kind = FINDING_ENDING;
    }
}

struct error *diff_runs(struct diff_input inputs[2], const struct diff_options *options,
                        struct diff_result *result)
{
    AUTO_FREE struct comparison *self = NEW(struct comparison);
    self->options = options;
    self->result = result;
    start(self, inputs);
    if (options->goes_on || options->lists_lines)
        exclusive_lines_find(options->surveys, self->sources, result->lines);
    if (!options->lists_lines)
        result->lines[0].count = result->lines[1].count = 0;
    if (options->goes_on || !options->lists_lines)
        compare_runs(self, inputs);
    else if (!diff_has_findings(result))
        find_missing_part(self, inputs, true);
    struct error *error = error_first(self->runs[0].error, self->runs[1].error);
    map_each(entry, &self->alignments)
        alignment_destroy(entry->value);
    map_free(&self->alignments);
    text_map_free(&self->first_findings);
    finding_free(&self->latest);
    quiet_test_free(&self->quiet);
    buffer_free(&self->judge.path);
    cursor_free(&self->runs[0]);
    cursor_free(&self->runs[1]);
    return error;
}

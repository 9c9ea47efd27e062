#include "query/diff/checks.h"

#include "base/alloc.h"
#include "base/utf8.h"
#include "model/code_tokens.h"
#include "model/value_text.h"
#include "query/writes.h"

enum { OUTPUT_BEFORE = 60, OUTPUT_AFTER = 60 };

static struct finding *find_value(struct comparison *self, const struct step_place places[2],
                                  unsigned side)
{
    struct finding *finding = comparison_find(self, FINDING_VALUE, places, side);
    buffer_add(&finding->name, self->judge.path.bytes, self->judge.path.size);
    for (unsigned i = 0; i < 2; i++)
        value_text_styled(&finding->texts[i], self->judge.parts[i],
                          &(struct value_style){ .hides_fresh = true });
    return finding;
}

static struct run_frame *top(const struct comparison *self, unsigned side)
{
    return vector_last(&self->runs[side].frames);
}

static const struct variable *namesake(const struct variable *variables, size_t count,
                                       const struct name *name, size_t hint)
{
    for (size_t i = 0, at = hint; i < count; i++, at++) {
        at = at < count ? at : 0;
        if (strcmp(variables[at].name->text, name->text) == 0)
            return &variables[at];
    }
    return NULL;
}

static bool is_argv(const struct comparison *self, const struct name *name)
{
    return name == self->main_vectors[0] || name == self->main_vectors[1] ||
           strcmp(name->text, "argv") == 0 || strcmp(name->text, "environ") == 0;
}

void check_arguments(struct comparison *self)
{
    const struct call_event *a = &self->runs[0].event->call, *b = &self->runs[1].event->call;
    if (strcmp(a->function->name, "main") == 0)
        for (size_t i = 1; i < MIN(a->argument_count, 3); i++)
            self->main_vectors[i - 1] = a->arguments[i].name;
    for (size_t i = 0; i < a->argument_count && comparison_wants(self, FINDING_VALUE); i++) {
        const struct variable *mine = &a->arguments[i];
        const struct variable *other = namesake(b->arguments, b->argument_count, mine->name, i);
        if (!other || is_argv(self, mine->name))
            continue;
        struct value_question question = { mine->name->text,
                                           { mine->value, other->value },
                                           .origin = ORIGIN_PASSED };
        if (!judge_finds_difference(&self->judge, &question))
            continue;
        struct step_place places[2];
        for (unsigned side = 0; side < 2; side++)
            places[side] = self->runs[side].frames.count ? top(self, side)->place
                                                         : cursor_next_place(&self->runs[side]);
        find_value(self, places, 0);
    }
}

// Of a variable that the coming step shows anew. Garbage is marked as such, but in optimised code
// and by the oldest traces.
static enum origin origin_of(const struct comparison *self, unsigned side,
                             const struct variable *variable, size_t index)
{
    const struct run_cursor *run = &self->runs[side];
    const struct replay *state = run->run ? run_state(run->run) : NULL;
    if (!run->input->facts.version || !variable->address || variable_is_static(variable, state) ||
        (state && state->memory.way.is_whole))
        return ORIGIN_SET;
    bool is_marked = state ? !state->site->variables[index]->spec.may_be_optimised_out
                           : self->judge.has_marks[side] || !value_has_parts(variable->value);
    return top(self, side)->has_stepped && is_marked ? ORIGIN_SET : ORIGIN_UNSET;
}

// Of the part that differs.
static bool find_writer(const struct comparison *self, unsigned side,
                        const struct variable *variable, struct step_place *place)
{
    struct run *run = self->runs[side].run;
    struct path_walk walk;
    struct write_origin origin;
    if (!run)
        return false;
    value_path_walk(&self->judge.hops, 0,
                    (struct located){ variable->value, variable->address, NULL }, &walk);
    if (walk.outcome != PATH_FOUND || !located_find_writer(run_variables(run), walk.at, &origin))
        return false;
    *place = place_of_write(&origin);
    return true;
}

// Without a write, the line to blame is the last one, or one before it that only this run has.
// Where the runs were apart, none is.
static void find_variable(struct comparison *self, const struct variable *const pair[2])
{
    struct step_place places[2];
    unsigned shown = 0;
    bool is_written[2], was_apart = top(self, 0)->was_apart;
    for (unsigned side = 2; side--;) {
        const struct run_frame *frame = top(self, side);
        places[side] = frame->edit.file && !was_apart     ? frame->edit
                       : frame->has_stepped && !was_apart ? frame->place
                                                          : cursor_next_place(&self->runs[side]);
        struct step_place written;
        // A pointer that has moved can lead to what was written long ago.
        is_written[side] =
            find_writer(self, side, pair[side], &written) && written.step >= frame->shown_step;
        if (is_written[side])
            places[side] = written;
        shown = frame->edit.file ? side : shown;
    }
    if (was_apart)
        shown = !is_written[0] && is_written[1];
    find_value(self, places, shown)->is_only_seen = was_apart && !is_written[shown];
}

struct variable_pair {
    const struct comparison *comparison;
    const struct variable *const *variables;
};

// A scan makes the garbage in blocks and frames known, along with what unseen code has written.
static bool is_only_found(const struct value_question *question, const struct value_path *path)
{
    const struct variable_pair *pair = question->context;
    const struct variable *variable = pair->variables[0];
    struct run *run = pair->comparison->runs[0].run;
    const struct replay *state = run_state(run);
    struct path_walk walk;
    value_path_walk(path, 0, (struct located){ variable->value, variable->address, NULL }, &walk);
    if (walk.outcome != PATH_FOUND || !state->memory.way.is_whole)
        return false;
    struct extent_in_memory extent =
        text_extent(walk.at.value).size ? text_extent(walk.at.value) : located_extent(walk.at);
    const struct region_fact *region = run_region(run, extent.address);
    struct found_change change = located_last_change(run_variables(run), walk.at);
    return change.order && !change.origin.line &&
           !special_is_open(&state->memory.special, extent.address, extent.address + extent.size) &&
           ((region && region->kind != REGION_GLOBAL) ||
            (extent.address == walk.at.address && !walk.pointer_count &&
             (question->earlier[0] || !variable_is_static(variable, state))));
}

static void check_variable(struct comparison *self, const struct variable *const pair[2],
                           size_t hint)
{
    struct value_question question = { pair[0]->name->text,
                                       { pair[0]->value, pair[1]->value },
                                       .origin = ORIGIN_PASSED };
    bool is_unchanged = true, is_new = false;
    for (unsigned side = 0; side < 2; side++) {
        const struct run_frame *frame = top(self, side);
        const struct remembered *known = frame_recall(frame, pair[side]->name, hint);
        if (!known || known->address != pair[side]->address) {
            is_new = true;
            continue;
        }
        question.earlier[side] = &known->copy->value;
        question.after_free |= self->runs[side].freed_time >= known->time;
        is_unchanged &= known->version && known->version == pair[side]->version &&
                        known->slot == pair[side]->slot;
    }
    if ((is_unchanged && !is_new) || is_argv(self, pair[0]->name))
        return;
    question.context = &(struct variable_pair){ self, pair };
    question.is_only_found = self->runs[0].run ? is_only_found : NULL;
    question.origin = ORIGIN_UNSET;
    for (unsigned side = 0; is_new && side < 2; side++)
        question.origin =
            MAX(question.origin,
                origin_of(self, side, pair[side],
                          (size_t)(pair[side] - self->runs[side].event->step.variables)));
    if (judge_finds_difference(&self->judge, &question))
        find_variable(self, pair);
}

void check_variables(struct comparison *self)
{
    const struct step_event *a = &self->runs[0].event->step, *b = &self->runs[1].event->step;
    for (size_t i = 0; i < a->variable_count && comparison_wants(self, FINDING_VALUE); i++) {
        const struct variable *const pair[2] = {
            &a->variables[i], namesake(b->variables, b->variable_count, a->variables[i].name, i)
        };
        if (pair[1])
            check_variable(self, pair, i);
    }
}

void check_result(struct comparison *self)
{
    const char *function = top(self, 0)->place.function->name;
    struct value_question question = {
        function,
        { self->runs[0].event->result.value, self->runs[1].event->result.value },
        .origin = ORIGIN_PASSED,
    };
    if (!question.values[0] || !question.values[1] || !comparison_wants(self, FINDING_VALUE) ||
        !judge_finds_difference(&self->judge, &question))
        return;
    struct step_place places[2];
    for (unsigned side = 0; side < 2; side++) {
        const struct run_frame *frame = top(self, side);
        bool is_brace = code_is_brace(place_text(&self->sources[side], &frame->place));
        places[side] = is_brace && frame->before.file ? frame->before : frame->place;
    }
    struct buffer *name = &find_value(self, places, 0)->name;
    size_t length = MIN(strlen(function), name->size);
    name->size = length;
    buffer_add_string(name, "()");
    buffer_add(name, self->judge.path.bytes + length, self->judge.path.size - length);
}

// The line of output that has the byte at `at`, or as much of it as is near.
static void add_excerpt(struct buffer *out, struct source_line text, size_t at)
{
    size_t from = at, to = at;
    while (from && at - from < OUTPUT_BEFORE && text.text[from - 1] != '\n')
        from--;
    while (to < text.size && to - at < OUTPUT_AFTER && text.text[to++] != '\n')
        continue;
    bool is_cut = to < text.size && text.text[to - 1] != '\n';
    struct value excerpt = { .kind = VALUE_STRING,
                             .cut = is_cut ? CUT_TEXT : CUT_NONE,
                             .count = (uint32_t)(to - from),
                             .text = text.text + from };
    value_text(out, &excerpt, 0);
}

// The one that has the byte at this offset, or the last.
static const struct output_piece *piece_at(const struct run_cursor *run, size_t offset)
{
    const struct output_piece *piece = vector_last(&run->pieces);
    while (piece->start > offset)
        piece--;
    return piece;
}

static void find_output(struct comparison *self, const struct source_line texts[2],
                        const size_t at[2])
{
    const struct run_cursor *runs = self->runs;
    struct step_place places[2] = { 0 };
    for (unsigned side = 0; side < 2; side++)
        if (texts[side].size)
            places[side] = piece_at(&runs[side], at[side])->place;
        else if (runs[side].frames.count)
            places[side] = top(self, side)->place;
    unsigned writer = at[0] == texts[0].size;
    struct finding *finding = comparison_find(self, FINDING_OUTPUT, places, writer);
    const char *stream = runs[writer].streams.bytes + piece_at(&runs[writer], at[writer])->stream;
    utf8_add_printable(&finding->name, stream, strlen(stream));
    for (unsigned side = 0; side < 2; side++)
        add_excerpt(&finding->texts[side], texts[side], at[side]);
}

void check_output(struct comparison *self)
{
    struct run_cursor *runs = self->runs;
    if (!runs[0].output.size && !runs[1].output.size)
        return;
    struct source_line texts[2];
    size_t at[2];
    for (unsigned side = 0; side < 2; side++)
        texts[side] =
            (struct source_line){ buffer_string(&runs[side].output), runs[side].output.size };
    if (comparison_wants(self, FINDING_OUTPUT) && noise_texts_differ(&self->judge.noise, texts, at))
        find_output(self, texts, at);
    runs[0].output.size = runs[1].output.size = 0;
}

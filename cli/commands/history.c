#include "query/history/history.h"

#include "cli/commands/commands.h"
#include "cli/common/messages.h"
#include "cli/reading/question.h"
#include "model/value_compare.h"
#include "query/history/follow.h"
#include "query/step_filter_match.h"

#include <inttypes.h>

enum { MOST_PARTS_LISTED = 4, MOST_ELEMENTS_BEHIND_POINTER = 8 };

struct printer {
    struct question question;
    struct expr *expression;
    struct value_path path; // with no hops, its root may be any expression
    struct step_filter_options filters;
    struct step_matcher lines;
    uint64_t rows;
    struct map objects; // that have been followed
    struct buffer scratch;
    struct blame labelled; // the latest entry's, which the last label is for
};

static bool blames_line(const struct blame *blame)
{
    return blame->kind != BLAME_THREADS && blame->kind != BLAME_UNSEEN;
}

static void add_json(struct printer *self, const struct history_entry *entry)
{
    static const char *const remarks[] = {
        [BLAME_LINE] = "",     [BLAME_CALL] = ",\"during_call\":true",
        [BLAME_ARGUMENT] = "", [BLAME_FIRST_SIGHT] = ",\"first_seen\":true",
        [BLAME_THREADS] = "",  [BLAME_UNSEEN] = ",\"unseen\":true",
    };
    struct buffer *out = &self->question.answer.text;
    const struct blame *blame = &entry->blame;
    buffer_format(out, "{\"step\":%" PRIu64, blame->place.step);
    answer_add_json(&self->question.answer, ",\"path\":", blame->place.file->path);
    if (blames_line(blame))
        buffer_format(out, ",\"line\":%" PRIu32, blame->place.line);
    else
        buffer_add_string(out, ",\"line\":null");
    answer_add_json(&self->question.answer, ",\"function\":", blame->place.function->name);
    self->scratch.size = 0;
    if (entry->value)
        value_text_styled(&self->scratch, entry->value, &self->question.style);
    answer_add_json(&self->question.answer,
                    ",\"value\":", entry->value ? buffer_string(&self->scratch) : entry->dead_end);
    buffer_add_string(out, remarks[blame->kind]);
    if (blame->kind == BLAME_THREADS && !blame->other_thread)
        buffer_add_string(out, ",\"unseen\":true");
    else if (blame->kind == BLAME_THREADS)
        buffer_format(out, ",\"other_thread\":%" PRIu32, blame->other_thread);
    if (entry->may_be_garbage)
        buffer_add_string(out, ",\"maybe_unset\":true");
    if (blame->thread > 1)
        buffer_format(out, ",\"thread\":%" PRIu32, blame->thread);
    buffer_add_string(out, entry->is_partial ? ",\"partial\":true" : "");
}

static void add_label(struct printer *self, const struct blame *blame)
{
    const struct blame *last = &self->labelled;
    bool is_first = !last->thread;
    bool is_same_function = last->place.function == blame->place.function;
    if (is_same_function && last->thread == blame->thread && last->depth == blame->depth)
        return;
    struct buffer *out = &self->question.answer.text;
    buffer_add_string(out, is_first ? "" : "\n");
    answer_add(&self->question.answer, STYLE_STRONG, blame->place.function->name);
    if (blame->thread > 1)
        buffer_format(out, ", thread %" PRIu32, blame->thread);
    if (is_same_function && last->thread == blame->thread)
        buffer_format(out, ", depth %zu", blame->depth);
    buffer_add_string(out, ":\n");
    self->labelled = *blame;
}

static void add_change(struct printer *self, const struct history_entry *entry,
                       const struct value *value)
{
    struct buffer *out = &self->question.answer.text;
    enum blame_kind kind = entry->blame.kind;
    buffer_add_string(out, "\n          ⬥  ");
    value_path_text(out, &self->path, self->path.count);
    buffer_add_string(out, " = ");
    const char *paint = value ? value_paint(value) : NULL;
    answer_style(&self->question.answer, paint ? paint : STYLE_STRONG);
    if (value)
        value_text_styled(out, value,
                          &(struct value_style){ .most_elements = MOST_ELEMENTS_BEHIND_POINTER,
                                                 .hides_fresh = true,
                                                 .in_hex = self->question.style.in_hex });
    else
        buffer_add_string(out, entry->dead_end);
    answer_style(&self->question.answer, NULL);
    if (value && value->cut == CUT_UNREADABLE && value_is_pointer(value))
        answer_add(&self->question.answer, STYLE_NOTE, "  (points to no memory)");
    if (value && entry->has_moved)
        answer_add(&self->question.answer, STYLE_FAINT, "  (a pointer on the way has moved)");
    if (entry->may_be_garbage)
        answer_add(&self->question.answer, STYLE_NOTE, "  (may be unset)");
    if (kind == BLAME_CALL)
        answer_add(&self->question.answer, STYLE_NOTE, "  (during this call)");
    if (kind == BLAME_FIRST_SIGHT)
        answer_add(&self->question.answer, STYLE_FAINT, "  (first seen, before this line)");
}

// Adds each changed part of `value` under its own path.
static void add_changed_parts(struct printer *self, const struct history_entry *entry,
                              const struct value *value)
{
    for (size_t i = 0; i < entry->changed_count; i++)
        if (entry->changed[i] == value)
            add_change(self, entry, value);
    for (uint32_t i = 0; value_has_parts(value) && i < value->count; i++) {
        const char *member = value->kind == VALUE_STRUCT ? value->type->fields[i].name : NULL;
        if (self->path.count == PATH_MAX_HOPS)
            return;
        self->path.hops[self->path.count++] =
            (struct path_hop){ member ? HOP_MEMBER : HOP_INDEX, member, i };
        add_changed_parts(self, entry, &value->items[i]);
        self->path.count--;
    }
}

static void add_text(struct printer *self, const struct history_entry *entry)
{
    struct buffer *out = &self->question.answer.text;
    const struct blame *blame = &entry->blame;
    add_label(self, blame);
    question_begin_row(&self->question, &blame->place, blame->thread, true);
    if (blames_line(blame)) {
        answer_add_line(&self->question.answer, &self->question.sources, &blame->place);
    } else {
        answer_style(&self->question.answer, STYLE_NOTE);
        if (blame->kind == BLAME_THREADS && !blame->other_thread)
            buffer_add_string(out, "line unknown: another thread or process may have done this");
        else if (blame->kind == BLAME_THREADS)
            buffer_format(out, "line unknown: another thread (%" PRIu32 ") may have done this",
                          blame->other_thread);
        else
            buffer_add_string(out, "line unknown: it changed while no step showed it");
        answer_style(&self->question.answer, NULL);
    }
    if (entry->changed_count && (entry->changed_count <= MOST_PARTS_LISTED || entry->is_partial))
        add_changed_parts(self, entry, entry->value);
    else
        add_change(self, entry, entry->value);
}

static bool print_entry(void *context, const struct history_entry *entry)
{
    struct printer *self = context;
    const struct step_filter_options *filters = &self->filters;
    const struct blame *blame = &entry->blame;
    if ((filters->has_range &&
         (blame->place.step < filters->first.place || blame->place.step > filters->last.place)) ||
        (filters->thread && blame->thread != filters->thread) ||
        (filters->line_count &&
         !(blames_line(blame) &&
           step_matcher_has_line(&self->lines, blame->place.file, blame->place.line))))
        return true;
    (self->question.settings->json ? add_json : add_text)(self, entry);
    return question_end_row(&self->question) && ++self->rows != filters->fuel;
}

static struct history_request request_of(struct printer *self)
{
    struct trace_reader *reader = self->question.playback.reader;
    return (struct history_request){ &self->path,
                                     self->filters.entries,
                                     self->filters.entry_count,
                                     reader_facts(reader),
                                     .run = reader_run(reader),
                                     print_entry,
                                     self };
}

static struct error *follow_object(void *context)
{
    struct printer *self = context;
    struct evaluator *evaluator = &self->question.evaluator;
    const struct history_request request = request_of(self);
    struct operand operand;
    evaluate(evaluator, self->expression, &operand);
    if (operand_has_failed(&operand))
        return operand_error(evaluator, &operand);
    if (operand.kind != OPERAND_OBJECT || !operand.object.address)
        return error_new("'%s' lies nowhere in memory at that moment, so it is no object to "
                         "follow; leave the moment out",
                         self->expression->source);
    // Several visits may name the same one.
    if (map_get(&self->objects, operand.object.address))
        return NULL;
    map_put(&self->objects, operand.object.address, self);
    return history_of_object(&request, evaluator, &operand.object, self->question.progress);
}

// A plain path is looked for in the values of each step first. Those have no lengths, constants or
// members of `this` by their own names, so the evaluator is the fallback.
static struct error *follow_name(struct printer *self)
{
    struct question *question = &self->question;
    const struct history_request request = request_of(self);
    struct error *error = NULL;
    if (expression_as_path(self->expression, &self->path)) {
        struct sink *history = history_create(&request);
        error = reader_emit_all(question->playback.reader, history);
        error = error_first(error, sink_finish(history));
        sink_destroy(history);
        if (!error || !request.run || self->rows)
            return error;
    } else if (!request.run) {
        return error_new("'%s' is no variable or part of one, and only those can be followed in a "
                         "trace without a log",
                         self->expression->source);
    }
    self->path = (struct value_path){ .root = self->expression->source };
    struct error *other =
        history_of_expression(&request, &question->evaluator, self->expression, question->progress);
    if (!other)
        error_free(error);
    return other ? error_first(error, other) : NULL;
}

static struct error *ask(const struct question_settings *settings, char **words)
{
    bool has_moment = moment_is_given(&settings->moment);
    struct printer self = { .path.root = words[0], .lines.options = &self.filters };
    struct error *error = question_open(&self.question, settings, words[1],
                                        has_moment ? "history of one object" : NULL);
    if (!error && !(error = question_parse(&self.question, words[0], &self.expression)) &&
        !(error = filters_resolve(&self.question.playback, &settings->filters, "--line",
                                  &self.filters)))
        error = has_moment ? question_each_moment(&self.question, follow_object, &self)
                           : follow_name(&self);
    buffer_free(&self.scratch);
    map_free(&self.objects);
    step_matcher_free(&self.lines);
    return question_close(&self.question, error);
}

static int run(const struct command *self, char **words)
{
    struct question_settings settings = NO_QUESTION_SETTINGS;
    int status;
    if (reading_parse(self, words, 2, &settings, &status)) {
        struct error *error = question_check_words(self, words);
        status = error || (error = ask(&settings, words)) ? say_failure(error, STATUS_TROUBLE) : 0;
    }
    filter_settings_free(&settings.filters);
    return status;
}

const struct command history_command = {
    .name = "history",
    .operands = "EXPR [DIR]",
    .summary = "List every change of one value, with the line that made it.",
    .details = "EXPR is a C expression, such as total or 'p->next->v'. With --step or --at, the "
               "object that it "
               "names at that moment is followed, before and after, whoever points to it. DIR "
               "is " DEFAULT_TRACE " unless given. The exit status is 2 if the trace cannot be "
               "read or lacks the value.",
    .options = (const struct option_spec *const[]){ moment_options, filter_options, answer_options,
                                                    limit_options, NULL },
    .run = run,
};

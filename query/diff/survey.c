#include "query/diff/survey.h"

#include "base/alloc.h"
#include "base/code_name.h"
#include "base/near_names.h"

static uint64_t line_key(const struct source_file *file, uint32_t line)
{
    return (uint64_t)file->index << 32 | line;
}

static void reach(struct run_survey *self, struct survey_frame *frame, const struct event *event,
                  const struct source_file *file, uint32_t number)
{
    struct map *lines = &self->functions.items[frame->function->index].lines;
    struct reached_line *line = map_get(lines, line_key(file, number));
    if (!line)
        map_put(lines, line_key(file, number), line = ARENA_NEW(&self->arena, struct reached_line));
    if (frame->file == file && frame->line_number > number)
        line->loop_end = MAX(line->loop_end, frame->line_number);
    if (frame->is_in_scope && !line->count++) {
        line->first = (struct step_place){ event->number, frame->function, file, number };
        line->thread = event->thread;
        line->previous = frame->line;
    }
    frame->line = line;
    frame->file = file;
    frame->line_number = number;
}

static void enter(struct run_survey *self, survey_stack *stack, const struct event *event)
{
    const struct function *function = event->call.function;
    bool has_no_entries = !self->scope.entries.count;
    struct survey_frame frame = { .is_in_entry = has_no_entries, .is_in_scope = has_no_entries };
    if (stack->count)
        frame = *vector_last(stack);
    if (!frame.is_in_entry)
        frame.is_in_entry = frame.is_in_scope = scope_is_entry(&self->scope, function);
    frame.is_in_scope &= !scope_skips(&self->scope, function);
    frame.function = function;
    frame.file = NULL;
    vector_at(&self->functions, function->index)->function = function;
    vector_push(stack, frame);
    reach(self, vector_last(stack), event, function->file, function->line);
}

static bool emit(struct sink *sink, const struct event *event)
{
    struct run_survey *self = (struct run_survey *)sink;
    survey_stack *stack = vector_at(&self->threads, event->thread);
    if (event->kind == EVENT_CALL)
        enter(self, stack, event);
    else if (event->kind == EVENT_STEP && stack->count && !event->step.repeated)
        reach(self, vector_last(stack), event, event->step.file, event->step.line);
    else if (event->kind == EVENT_RETURN && stack->count)
        stack->count--;
    else if (event->kind == EVENT_THREAD_END)
        vector_free(stack);
    return true;
}

void run_survey_init(struct run_survey *survey, struct name_list entries, struct name_list skipped)
{
    static const struct sink_ops ops = { .emit = emit };
    *survey = (struct run_survey){ { &ops }, .scope = { entries, .skipped = skipped } };
}

void run_survey_free(struct run_survey *survey)
{
    vector_each(function, &survey->functions)
        map_free(&function->lines);
    vector_each(stack, &survey->threads)
        vector_free(stack);
    vector_free(&survey->functions);
    vector_free(&survey->threads);
    scope_free(&survey->scope);
    arena_free(&survey->arena);
}

struct reached_line *run_survey_line(const struct run_survey *survey,
                                     const struct step_place *place)
{
    if (!place->file || place->function->index >= survey->functions.count)
        return NULL;
    return map_get(&survey->functions.items[place->function->index].lines,
                   line_key(place->file, place->line));
}

static struct error *check_name(const struct run_survey surveys[2], const char *name, bool is_entry)
{
    struct near_names near = { .wanted = name };
    for (unsigned side = 0; side < 2; side++) {
        vector_each(each, &surveys[side].functions) {
            const struct function *function = each->function;
            if (function && (is_entry ? code_name_matches(name, function->name)
                                      : scope_pattern_skips(name, function)))
                return NULL;
            if (function)
                near_names_offer(&near, function->name);
        }
    }
    AUTO_BUFFER struct buffer advice = { 0 };
    near_names_suggest(&near, &advice);
    return error_new("neither trace has a call of %s%s%s", name,
                     is_entry ? "" : ", or one in a file of that name", buffer_string(&advice));
}

struct error *run_surveys_check_names(const struct run_survey surveys[2])
{
    const struct diff_scope *scope = &surveys->scope;
    struct error *error = NULL;
    for (size_t i = 0; !error && i < scope->entries.count; i++)
        error = check_name(surveys, scope->entries.items[i], true);
    for (size_t i = 0; !error && i < scope->skipped.count; i++)
        error = check_name(surveys, scope->skipped.items[i], false);
    return error;
}

#include "query/history/history.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "cli/commands.h"
#include "cli/messages.h"
#include "cli/reading/answer_text.h"
#include "cli/reading/reading.h"
#include "cli/reading/terminal.h"
#include "model/value_compare.h"
#include "model/value_text.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

enum { MOST_PARTS_LISTED = 4, MOST_ELEMENTS_BEHIND_POINTER = 8 };

struct history_settings {
    struct limit_settings limits;
    word_list entries;
    bool json, no_pager;
    unsigned color;
};

struct printer {
    struct answer answer;
    struct source_text sources;
    struct value_path path;
    struct buffer scratch;
    struct blame labelled; // the latest entry's, which the last label is for
};

static bool blames_line(const struct blame *blame)
{
    return blame->kind != BLAME_THREADS && blame->kind != BLAME_UNSEEN;
}

static bool print_json(void *context, const struct history_entry *entry)
{
    static const char *const remarks[] = {
        [BLAME_LINE] = "",     [BLAME_CALL] = ",\"during_call\":true",
        [BLAME_ARGUMENT] = "", [BLAME_FIRST_SIGHT] = ",\"first_seen\":true",
        [BLAME_THREADS] = "",  [BLAME_UNSEEN] = ",\"unseen\":true",
    };
    struct printer *self = context;
    struct buffer *out = &self->answer.text;
    const struct blame *blame = &entry->blame;
    buffer_format(out, "{\"step\":%" PRIu64, blame->place.step);
    answer_add_json(&self->answer, ",\"path\":", blame->place.file->path);
    if (blames_line(blame))
        buffer_format(out, ",\"line\":%" PRIu32, blame->place.line);
    else
        buffer_add_string(out, ",\"line\":null");
    answer_add_json(&self->answer, ",\"function\":", blame->place.function->name);
    self->scratch.size = 0;
    if (entry->value)
        value_text(&self->scratch, entry->value, 0);
    answer_add_json(&self->answer,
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
    buffer_add_string(out, entry->is_partial ? ",\"partial\":true}\n" : "}\n");
    return answer_print(&self->answer);
}

static void add_label(struct printer *self, const struct blame *blame)
{
    const struct blame *last = &self->labelled;
    bool is_first = !last->thread;
    bool is_same_function = last->place.function == blame->place.function;
    if (is_same_function && last->thread == blame->thread && last->depth == blame->depth)
        return;
    struct buffer *out = &self->answer.text;
    buffer_add_string(out, is_first ? "" : "\n");
    answer_add(&self->answer, STYLE_STRONG, blame->place.function->name);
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
    struct buffer *out = &self->answer.text;
    enum blame_kind kind = entry->blame.kind;
    buffer_add_string(out, "          ⬥  ");
    value_path_text(out, &self->path, self->path.count);
    buffer_add_string(out, " = ");
    const char *paint = value ? value_paint(value) : NULL;
    answer_style(&self->answer, paint ? paint : STYLE_STRONG);
    if (value)
        value_text_styled(out, value,
                          &(struct value_style){ .most_elements = MOST_ELEMENTS_BEHIND_POINTER,
                                                 .hides_fresh = true });
    else
        buffer_add_string(out, entry->dead_end);
    answer_style(&self->answer, NULL);
    if (value && value->cut == CUT_UNREADABLE && value_is_pointer(value))
        answer_add(&self->answer, STYLE_NOTE, "  (points to no memory)");
    if (value && entry->has_moved)
        answer_add(&self->answer, STYLE_FAINT, "  (a pointer on the way has moved)");
    if (entry->may_be_garbage)
        answer_add(&self->answer, STYLE_NOTE, "  (may be unset)");
    if (kind == BLAME_CALL)
        answer_add(&self->answer, STYLE_NOTE, "  (during this call)");
    if (kind == BLAME_FIRST_SIGHT)
        answer_add(&self->answer, STYLE_FAINT, "  (first seen, before this line)");
    buffer_add_byte(out, '\n');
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

static bool print_entry(void *context, const struct history_entry *entry)
{
    struct printer *self = context;
    struct buffer *out = &self->answer.text;
    const struct blame *blame = &entry->blame;
    add_label(self, blame);
    answer_style(&self->answer, STYLE_FAINT);
    buffer_format(out, "%8" PRIu64 "     ", blame->place.step);
    answer_style(&self->answer, NULL);
    if (blames_line(blame)) {
        answer_add_line(&self->answer, &self->sources, &blame->place);
    } else {
        answer_style(&self->answer, STYLE_NOTE);
        if (blame->kind == BLAME_THREADS && !blame->other_thread)
            buffer_add_string(out, "line unknown: another thread or process may have done this");
        else if (blame->kind == BLAME_THREADS)
            buffer_format(out, "line unknown: another thread (%" PRIu32 ") may have done this",
                          blame->other_thread);
        else
            buffer_add_string(out, "line unknown: it changed while no step showed it");
        answer_style(&self->answer, NULL);
    }
    buffer_add_byte(out, '\n');
    if (entry->changed_count && (entry->changed_count <= MOST_PARTS_LISTED || entry->is_partial))
        add_changed_parts(self, entry, entry->value);
    else
        add_change(self, entry, entry->value);
    return answer_print(&self->answer);
}

static struct error *tell(const struct history_settings *settings, const struct value_path *path,
                          struct reading *reading)
{
    struct printer printer = {
        .answer.has_color = !settings->json && terminal_wants_color(settings->color, STDOUT_FILENO),
        .sources = reader_sources(reading->reader),
        .path = *path,
    };
    struct sink *history = history_create(&(struct history_request){
        .path = path,
        .entries = settings->entries.items,
        .entry_count = settings->entries.count,
        .facts = reader_facts(reading->reader),
        .run = reader_run(reading->reader),
        .report = settings->json ? print_json : print_entry,
        .context = &printer,
    });
    struct pager pager = { 0 };
    if (!settings->json && !settings->no_pager)
        pager_start(&pager);
    struct error *error = reader_pour(reading->reader, history);
    error = error_first(error, sink_finish(history));
    if (fflush(stdout) || ferror(stdout))
        error = error_first(error, error_os(errno, "cannot write the output"));
    pager_end(&pager);
    sink_destroy(history);
    buffer_free(&printer.answer.text);
    buffer_free(&printer.scratch);
    return error;
}

static bool is_trace_folder(const char *path)
{
    AUTO_FREE char *metadata = alloc_format("%s/trace_metadata.json", path);
    return access(metadata, F_OK) == 0;
}

static struct error *ask(const struct history_settings *settings, char **words, struct arena *arena)
{
    if (!words[0])
        return error_new("history needs the value to follow, as in `ctrace history total`");
    if (words[1] && access(words[1], F_OK) < 0 && is_trace_folder(words[0]))
        return error_new("history takes the value first, and the trace %s behind it", words[0]);
    struct value_path path;
    struct reading reading = { 0 };
    struct error *error = value_path_parse(words[0], arena, &path);
    if (error || (error = reading_open(
                      &reading, words[1],
                      &(struct reading_options){ &settings->limits, .in_true_order = true })))
        return error;
    error = tell(settings, &path, &reading);
    reading_close(&reading);
    return error;
}

static int run(const struct command *self, char **words)
{
    struct history_settings settings = { .limits = LIMITS_NOT_GIVEN };
    struct arena arena = { 0 };
    int status;
    if (reading_parse(self, words, 2, &settings, &status)) {
        struct error *error = ask(&settings, words, &arena);
        status = error ? say_failure(error, STATUS_TROUBLE) : 0;
    }
    arena_free(&arena);
    vector_free(&settings.entries);
    return status;
}

// clang-format off
static const struct option_spec own_options[] = {
    { "--entry", NULL, "FUNCTION", NULL, "Look only inside calls of this function. May be repeated.",
      FORM_TEXTS, .offset = offsetof(struct history_settings, entries) },
    { "--json", NULL, NULL, NULL, "Print one JSON object for each change.",
      FORM_FLAG, .offset = offsetof(struct history_settings, json) },
    COLOR_OPTION(struct history_settings, color),
    NO_PAGER_OPTION(struct history_settings, no_pager),
    { 0 },
};
// clang-format on

const struct command history_command = {
    .name = "history",
    .operands = "EXPR [DIR]",
    .summary = "List every change of one value, with the line that made it.",
    .details =
        "EXPR is a variable or a part of one: name, 'a[2]', s.field, 'p->next->v', '*p'. The "
        "line is found even if it is in another function and wrote through a pointer. DIR "
        "is " DEFAULT_TRACE " unless given. The exit status is 2 if the trace cannot be "
        "read or lacks the value.",
    .options = (const struct option_spec *const[]){ own_options, limit_options, NULL },
    .run = run,
};

#include "query/history/misses.h"

#include "base/alloc.h"

#include <inttypes.h>

void misses_note_function(struct misses *misses, const struct function *function)
{
    bool *offered = vector_at(&misses->offered_functions, function->index);
    misses->functions.wanted = misses->request->entries[0];
    if (!*offered)
        near_names_offer(&misses->functions, function->name);
    *offered = true;
}

void misses_note_name(struct misses *misses, const struct name *name)
{
    bool *offered = vector_at(&misses->offered_variables, name->index);
    misses->variables.wanted = misses->request->path->root;
    if (!*offered)
        near_names_offer(&misses->variables, name->text);
    *offered = true;
}

void misses_note_walk(struct misses *misses, const struct path_walk *walk)
{
    if (misses->has_variable &&
        (walk->hop < misses->hop || (walk->hop == misses->hop && walk->outcome < misses->outcome)))
        return;
    const struct value *value = walk->at.value;
    misses->has_variable = true;
    misses->outcome = walk->outcome;
    misses->hop = walk->hop;
    misses->pointer_count = walk->pointer_count;
    misses->type = value->type;
    misses->count = value->count + (value->kind == VALUE_SEQUENCE ? value->omitted : 0);
    if (value->kind == VALUE_STRING && value->type)
        misses->count = value->type->size;
}

static void explain_member(const struct misses *misses, struct buffer *out)
{
    struct near_names near = { .wanted = misses->request->path->hops[misses->hop].member };
    buffer_format(out, " has no member '%s'", near.wanted);
    for (uint32_t i = 0; i < misses->type->field_count; i++)
        if (misses->type->fields[i].name)
            near_names_offer(&near, misses->type->fields[i].name);
    near_names_suggest(&near, out);
    for (uint32_t i = 0; !near.count && i < MIN(misses->type->field_count, 12); i++)
        if (misses->type->fields[i].name)
            buffer_format(out, "%s%s", i ? ", " : "; it has ", misses->type->fields[i].name);
}

static void explain_depth(const struct misses *misses, struct buffer *out)
{
    const struct value_path *path = misses->request->path;
    uint64_t needed = misses->pointer_count;
    for (size_t i = misses->hop + 1; i < path->count; i++)
        needed += path->hops[i].kind == HOP_TARGET;
    if (misses->pointer_count <= misses->request->facts->depth)
        buffer_add_string(out, " was not followed: the type that it points to is not known");
    else
        buffer_format(out, " was not followed; record again with --depth %" PRIu64, needed);
}

static void explain_elements(const struct misses *misses, struct buffer *out)
{
    const struct history_request *request = misses->request;
    uint64_t enough = MAX(request->facts->elements, 100) * 10;
    while (enough < misses->count && enough < UINT32_MAX)
        enough *= 10;
    buffer_format(out, " was cut short; record again with --elements %" PRIu64, enough);
}

static void explain_walk(const struct misses *misses, struct buffer *out)
{
    static const char *const reasons[PATH_FOUND + 1] = {
        [PATH_MISSING] = " has no value in this trace; was the program built with -O0?",
        [PATH_UNSEEN] = (" lies beyond what the steps have seen; record again with a larger "
                         "--depth, --elements or --text"),
        [PATH_UNSET] = " is unset whenever the trace shows it",
        [PATH_DANGLING] = " never points to a value: it is freed, out of scope or past the end",
        [PATH_NULL] = " is NULL whenever the trace shows it",
        [PATH_UNREADABLE] = " never points to readable memory",
        [PATH_BEHIND_POINTER] = " points to one element, or to memory whose length is not known",
        [PATH_BEHIND_TEXT] = " is shown only up to its first NUL, which always comes earlier",
        [PATH_CYCLE] = " leads back to a value on the way; ask for that by its shorter path",
        [PATH_CUT_TEXT] = " was cut short; record again with a larger --text",
    };
    value_path_text(out, misses->request->path, misses->hop);
    if (reasons[misses->outcome])
        buffer_add_string(out, reasons[misses->outcome]);
    else if (misses->outcome == PATH_NO_MEMBER)
        explain_member(misses, out);
    else if (misses->outcome == PATH_CUT_DEPTH)
        explain_depth(misses, out);
    else if (misses->outcome == PATH_CUT_ELEMENTS)
        explain_elements(misses, out);
    else if (misses->outcome == PATH_OUT_OF_RANGE)
        buffer_format(out, " has only %" PRIu64 " elements", misses->count);
    else
        buffer_format(out, " has the type %s, which has no such part",
                      misses->type ? misses->type->name : "unknown");
}

struct error *misses_explain(const struct misses *misses)
{
    const struct history_request *request = misses->request;
    AUTO_BUFFER struct buffer text = { 0 };
    if (request->entry_count && !misses->has_entered) {
        buffer_format(&text, "the trace has no call of '%s'", request->entries[0]);
        near_names_suggest(&misses->functions, &text);
    } else if (!misses->has_variable) {
        buffer_format(&text, "the trace has no variable '%s'", request->path->root);
        if (request->entry_count)
            buffer_format(&text, " inside %s", request->entries[0]);
        near_names_suggest(&misses->variables, &text);
        if (!misses->variables.count && !request->entry_count && request->facts->version)
            buffer_format(&text, "; if it is a global, record again with --watch %s",
                          request->path->root);
    } else {
        explain_walk(misses, &text);
    }
    return error_new("%s", buffer_string(&text));
}

void misses_free(struct misses *misses)
{
    vector_free(&misses->offered_variables);
    vector_free(&misses->offered_functions);
}

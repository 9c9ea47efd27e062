#include "reader/check/ordering.h"

#include "base/guard.h"
#include "base/path.h"
#include "reader/check/spelling.h"

#include <string.h>

static void on_path(struct inspection *inspection, const struct json_node *text)
{
    const char *path = decode_text(&inspection->folder.arena, text);
    AUTO_FREE char *plain = path_resolve("/", path);
    const char *name = path_file_name(path), *dot = strrchr(name, '.');
    void **seen = text_map_slot(&inspection->seen_paths, path, strlen(path));
    if (strcmp(path, plain) != 0)
        inspection_fault(inspection, "the path '%.200s' must be absolute, without . or ..", path);
    if (*seen)
        inspection_fault(inspection, "the path '%.200s' is defined twice", path);
    if (!inspection->paths.count && (!dot || dot == name || !dot[1]))
        inspection_fault(inspection, "path 0, '%.200s', needs an extension to tell its language",
                         path);
    *seen = inspection;
    vector_push(&inspection->paths, path);
}

static void on_step(struct inspection *inspection, const struct json_entry *entry)
{
    if (!inspection->latest.steps && inspection->calls < 2)
        inspection_fault(inspection, "the first Step must follow the Calls of <toplevel> and of "
                                     "the first function");
    inspection->before_step = inspection->latest;
    inspection->latest.steps++;
    inspection->step = entry->step;
    inspection->position = IN_STEP;
}

static void inspect_entry_step(struct inspection *inspection, const struct call_event *call)
{
    const struct function *function = call->function;
    const struct step_entry *step = &inspection->step;
    if (inspection->position != IN_STEP)
        inspection_fault(inspection, "the Call of %.100s has no Step of its own in front of it",
                         function->name);
    else if (!call->repeated && (step->file != function->file || step->line != function->line))
        inspection_fault(inspection,
                         "the Step in front of the Call of %.100s is not on its declaration line",
                         function->name);
}

static void on_call(struct inspection *inspection, const struct call_event *call)
{
    const struct function *function = call->function;
    bool is_toplevel = function == inspection->entries.decoding.functions.items[0] &&
                       strcmp(function->name, "<toplevel>") == 0;
    if (!inspection->calls++ && !is_toplevel)
        inspection_fault(inspection, "the first Call must be of function 0, named <toplevel>");
    if (inspection->latest.steps) {
        inspect_entry_step(inspection, call);
        inspection->position = IN_CALL;
    }
    if (++inspection->depth <= 2 && function->name[0] == '<' && !strstr(function->name, "::"))
        inspection->made_up_depth = inspection->depth;
}

static void on_return(struct inspection *inspection)
{
    if (!inspection->depth)
        inspection_fault(inspection, "this Return has no open Call to end");
    else if (!--inspection->depth)
        inspection_fault(inspection, "this Return ends the outermost Call, which must stay open");
    if (inspection->made_up_depth > inspection->depth)
        inspection->made_up_depth = inspection->depth;
    if (inspection->latest.steps)
        inspection->position = AFTER_RETURN;
}

static void inspect_owner(struct inspection *inspection, const char *what, bool has_caller)
{
    if (inspection->position == BEFORE_STEPS)
        inspection_fault(inspection, "this %s comes before any Step", what);
    else if (inspection->position == AFTER_RETURN && has_caller)
        inspection_fault(inspection, "this %s follows a Return without a Step in the caller", what);
}

static void on_value(struct inspection *inspection, const struct name *name)
{
    uint64_t *mark = vector_at(&inspection->name_marks, name->index);
    inspect_owner(inspection, "Value", true);
    if (*mark == inspection->latest.steps + 1)
        inspection_fault(inspection, "the Step has a second Value of '%.100s'", name->text);
    *mark = inspection->latest.steps + 1;
}

// Once a thread's last function has returned, there is no caller to have a Step in.
static void on_output(struct inspection *inspection, const char *what)
{
    inspect_owner(inspection, what, inspection->depth > inspection->made_up_depth);
    if (inspection->position == IN_STEP)
        inspection->position = AFTER_OUTPUT;
}

static void on_type(struct inspection *inspection)
{
    const struct decoding *decoding = &inspection->entries.decoding;
    if (decoding->types.count == 1 && decoding->types.items[0]->kind != TYPE_NONE)
        inspection_fault(inspection, "type 0 must be None, of kind %d", TYPE_NONE);
}

static void on_entry(struct inspection *inspection, const struct json_entry *entry)
{
    if (entry->kind == ENTRY_VALUE)
        on_value(inspection, entry->variable.name);
    else if (entry->kind == ENTRY_STEP)
        on_step(inspection, entry);
    else if (entry->kind == ENTRY_CALL)
        on_call(inspection, &entry->call);
    else if (entry->kind == ENTRY_RETURN)
        on_return(inspection);
    else if (entry->kind == ENTRY_IO || entry->kind == ENTRY_ASM)
        on_output(inspection, entry->kind == ENTRY_IO ? "Event" : "Asm");
    else if (entry->kind == ENTRY_PATH && entry->tree)
        on_path(inspection, entry->tree->first);
    else if (entry->kind == ENTRY_TYPE)
        on_type(inspection);
}

static void count_unknown_call(struct inspection *inspection)
{
    inspection->depth++;
    inspection->calls++;
}

static void inspect_entry(struct inspection *inspection, const struct json_entry *entry)
{
    struct decoding *decoding = &inspection->entries.decoding;
    if (entry->tree && !decoding->fault && !decoding->first_skip.size)
        inspect_spelling(inspection, entry);
    // The reader leaves out what nests too deeply; the spelling's rules have the exact limit.
    if (decoding->first_skip.size && decoding->skipped_kinds == 1U << SKIPPED_NESTING)
        inspect_spelling(inspection, entry);
    else if (decoding->first_skip.size)
        inspection_fault(inspection, "%s", buffer_string(&decoding->first_skip));
    decoding->first_skip.size = decoding->skipped_kinds = 0;
    if (!decoding->fault) {
        on_entry(inspection, entry);
        return;
    }
    inspection_fault(inspection, "%s", decoding->fault->message);
    error_free(decoding->fault);
    decoding->fault = NULL;
    // It still counts, so that one fault does not show as many.
    if (entry->kind == ENTRY_STEP || entry->kind == ENTRY_RETURN ||
        (entry->kind == ENTRY_CALL && entry->call.function))
        on_entry(inspection, entry);
    else if (entry->kind == ENTRY_CALL)
        count_unknown_call(inspection);
}

static void on_end(struct inspection *inspection)
{
    const struct splitter *splitter = &inspection->entries.splitter;
    inspection->is_read_to_end = true;
    inspection->is_cut_off = splitter->state == ARRAY_CUT_OFF;
    if (inspection->is_cut_off)
        inspection_fault(inspection, "the trace is cut off");
    if (splitter->last_step_is_torn && inspection->position == IN_STEP &&
        inspection->latest.steps > 1)
        inspection->latest = inspection->before_step;
    if (!inspection->latest.steps)
        inspection_fault(inspection, "the trace has no Step");
    if (splitter->has_byte_order_mark)
        inspection_report(inspection, CHECK_NOTE,
                          "%s starts with a byte order mark, which CodeTracer may refuse",
                          splitter->input.path);
}

void inspect_events(struct inspection *inspection)
{
    for (struct json_entry entry;;) {
        AUTO_FREE struct error *error = entries_next(&inspection->entries, &entry);
        if (error) {
            inspection_report(inspection, CHECK_FAULT, "%s", error->message);
            return;
        }
        inspection->offset = entry.offset;
        if (entry.kind == ENTRY_END) {
            on_end(inspection);
            return;
        }
        inspect_entry(inspection, &entry);
        inspection->latest.offset = entry.end;
        inspection->latest.paths = inspection->paths.count;
        entries_release(&inspection->entries);
    }
}

#include "tracer/record/feed/code_table.h"

#include "base/alloc.h"
#include "log/code_lines.h"

// Decoding the line tables for so much code takes a few milliseconds.
enum { MOST_IDLE_CODE = 512 << 10 };

// A listing stays valid until the plan has a further function.
struct listed_module {
    uint32_t planned_functions;
    uint64_t left_out;
    struct buffer entries;
};

struct lister {
    struct listed_module *listed;
    const struct binary *binary;
    struct filter filter; // a copy, so that no pattern counts as matched by code that never ran
    struct map units;     // enum unit_state, by the address of the path
    struct code_lines entry;
    struct cursor written_path;
    const char *path; // of `entry`; NULL if it is empty
};

static struct cursor cursor_of(const char *text)
{
    return cursor_over(text, strlen(text));
}

static void end_entry(struct lister *self)
{
    if (!self->path)
        return;
    code_lines_put(&self->listed->entries, &self->entry, self->written_path);
    self->written_path = self->entry.path;
    self->path = NULL;
}

static void begin_entry(struct lister *self, const char *path, const char *name, uint32_t line)
{
    end_entry(self);
    self->path = path;
    self->entry.path = cursor_of(path);
    self->entry.name = cursor_of(name);
    self->entry.line = line;
    self->entry.lines.count = 0;
}

static void add_line(struct lister *self, const char *path, uint32_t line)
{
    if (!line || self->binary->plan->options.calls_only)
        return;
    if (path != self->path)
        begin_entry(self, path, "", 0);
    if (!self->entry.lines.count || *vector_last(&self->entry.lines) != line)
        vector_push(&self->entry.lines, line);
}

static void list_planned(struct lister *self, const struct function_plan *function)
{
    if (!function->is_hidden)
        begin_entry(self, function->body->path, function->debug->name, function->body->line);
    for (size_t i = 0; i < function->site_count; i++)
        if (function->sites[i].flags & SITE_STATEMENT)
            add_line(self, function->sites[i].path, function->sites[i].line);
}

// Planning the function would be exact, but far slower. The prologue's line makes no step.
static void list_unplanned(struct lister *self, const struct debug_function *function)
{
    const struct binary *binary = self->binary;
    struct function_body body;
    if (!debug_info_outline(binary->debug, function, &body) || body.is_compiler_made ||
        !filter_takes_function(
            &self->filter,
            &(struct code_identity){ function->name, body.path, binary->path, binary->is_program }))
        return;
    begin_entry(self, body.path, function->name, body.line);
    for (const struct line_row *row = body.rows; row < body.rows + body.row_count; row++)
        if (row->is_statement && (row->line != body.rows->line || row->path != body.rows->path) &&
            (row->path == body.path || filter_takes_source(&self->filter, row->path)))
            add_line(self, row->path, row->line);
}

enum unit_state { UNIT_IS_NEW, UNIT_HAS_RUN, UNIT_IS_IDLE, UNIT_IS_UNWANTED };

static enum unit_state unit_state_of(struct lister *self, const struct function_plan *function)
{
    const char *path = debug_info_unit_path(self->binary->debug, function->debug);
    if (!path)
        return UNIT_IS_UNWANTED;
    uintptr_t state = (uintptr_t)map_get(&self->units, (uintptr_t)path);
    if (state == UNIT_IS_NEW) {
        state = !self->filter.only.count && filter_is_system_source(path) ? UNIT_IS_UNWANTED
                                                                          : UNIT_IS_IDLE;
        map_put(&self->units, (uintptr_t)path, (void *)state);
    }
    return state;
}

static void list_functions(struct lister *self, const struct module_plan *module, bool lists_all)
{
    const struct function_plan *functions = module->functions,
                               *end = functions + module->function_count;
    VECTOR(const struct debug_function *) idle = { 0 };
    uint64_t idle_code = 0;
    for (const struct function_plan *function = functions; function < end; function++)
        if (function->state == FUNCTION_RECORDED)
            map_put(&self->units, (uintptr_t)function->body->unit_path, (void *)UNIT_HAS_RUN);
    for (const struct function_plan *function = functions; function < end; function++) {
        enum unit_state unit =
            function->state == FUNCTION_UNREAD ? unit_state_of(self, function) : UNIT_IS_UNWANTED;
        if (function->state == FUNCTION_RECORDED) {
            list_planned(self, function);
        } else if (unit == UNIT_HAS_RUN) {
            list_unplanned(self, function->debug);
        } else if (unit == UNIT_IS_IDLE) {
            vector_push(&idle, function->debug);
            idle_code += function->debug->ranges->end - function->debug->ranges->start;
        }
    }
    self->listed->left_out = lists_all || idle_code <= MOST_IDLE_CODE ? 0 : idle.count;
    for (size_t i = 0; i < idle.count - self->listed->left_out; i++)
        list_unplanned(self, idle.items[i]);
    end_entry(self);
    vector_free(&idle);
}

static pattern_list copy_patterns(const pattern_list *patterns)
{
    pattern_list copy = { 0 };
    vector_each(pattern, patterns)
        vector_push(&copy, *pattern);
    return copy;
}

static const struct listed_module *list_module(struct code_table *table,
                                               const struct module_plan *module)
{
    const struct plan *plan = module->binary->plan;
    const struct filter *filter = plan->options.filter;
    struct listed_module *listed = map_get(&table->by_module, (uintptr_t)module);
    if (listed && listed->planned_functions == plan->function_count)
        return listed;
    if (!listed)
        map_put(&table->by_module, (uintptr_t)module, listed = NEW(struct listed_module));
    listed->planned_functions = plan->function_count;
    listed->entries.size = 0;
    struct lister lister = { listed, module->binary,
                             .filter = { copy_patterns(&filter->only),
                                         .skip = copy_patterns(&filter->skip) } };
    list_functions(&lister, module, table->lists_all);
    vector_free(&lister.filter.only);
    vector_free(&lister.filter.skip);
    vector_free(&lister.entry.lines);
    map_free(&lister.units);
    return listed;
}

void code_table_put(struct code_table *table, const module_list *modules, struct buffer *out)
{
    uint64_t left_out = 0;
    vector_each(module, modules)
        left_out += list_module(table, *module)->left_out;
    put_number(out, left_out);
    vector_each(module, modules) {
        const struct buffer *entries = &list_module(table, *module)->entries;
        buffer_add(out, entries->bytes, entries->size);
    }
}

void code_table_free(struct code_table *table)
{
    map_each(entry, &table->by_module) {
        buffer_free(&((struct listed_module *)entry->value)->entries);
        free(entry->value);
    }
    map_free(&table->by_module);
}

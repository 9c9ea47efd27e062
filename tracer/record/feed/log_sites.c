#include "tracer/record/feed/log_sites.h"

#include "tracer/plan/code/code.h"
#include "tracer/plan/code/inlined.h"

// A line can show the variables of another site, or none, and a call those of any of its sites.
struct known_site {
    struct log_site site;
    const struct site *values;
    const struct known_site *next; // of the same place
};

static void add_instructions(struct arena *arena, const struct site *place, struct log_site *site)
{
    const struct function_plan *function = place->function;
    const struct line_row *row = code_row_at(function, place->address);
    const struct instruction *first = code_instruction_at(function, place->address);
    size_t count = 0;
    while (first && first + count < function->instructions + function->instruction_count &&
           rows_share_line(row, code_row_at(function, first[count].address)))
        count++;
    const char **texts = arena_zeroed(arena, count, sizeof(*texts));
    for (size_t i = 0; i < count; i++) {
        AUTO_BUFFER struct buffer text = { 0 };
        instruction_text(&first[i], &text);
        texts[i] = arena_string(arena, buffer_string(&text));
    }
    site->instructions = texts;
    site->instruction_count = count;
}

static void add_variables(struct arena *arena, const struct site *values, struct log_site *site)
{
    const struct variable_spec **specs =
        arena_zeroed(arena, values->variable_count, sizeof(void *));
    site->variables = specs;
    for (uint32_t i = 0; i < values->variable_count; i++)
        if (site->kind != VISIT_CALL || values->variables[i]->spec.is_argument)
            specs[site->variable_count++] = &values->variables[i]->spec;
}

static struct log_site site_of(struct log_sites *sites, const struct raw_event *event,
                               uint64_t trace)
{
    struct log_site site = { sites->count++, .kind = VISIT_RETURN };
    if (event->kind == EVENT_STEP) {
        site.kind = VISIT_STEP;
        site.path = event->place->path;
        site.line = event->place->line;
        if (sites->with_asm)
            add_instructions(&sites->arena, event->place, &site);
    } else if (event->kind == EVENT_CALL) {
        bool is_inlined = event->is_inlined;
        site.kind = VISIT_CALL;
        site.function =
            is_inlined ? event->inlined->scope->inlined_name : event->function->debug->name;
        site.path = is_inlined ? event->inlined->path : event->function->body->path;
        site.line = is_inlined ? event->inlined->line : event->function->body->line;
    }
    const struct function_plan *function = event->kind == EVENT_STEP ? event->place->function
                                           : event->is_inlined       ? event->inlined->head.function
                                                                     : event->function;
    if (site.path)
        site.path =
            source_versions_name(&sites->sources, function->module->binary, site.path, trace);
    if (event->values && event->values->site)
        add_variables(&sites->arena, event->values->site, &site);
    return site;
}

static const struct log_site *search(struct log_sites *sites, const struct raw_event *event,
                                     uint64_t key, const struct site *values, uint64_t trace)
{
    const struct known_site *first = map_get(&sites->by_place, key);
    for (const struct known_site *known = first; known; known = known->next)
        if (known->values == values)
            return &known->site;
    struct known_site made = { site_of(sites, event, trace), values, first };
    struct known_site *kept = arena_copy(&sites->arena, &made, sizeof(made));
    map_put(&sites->by_place, key, kept);
    return &kept->site;
}

const struct log_site *log_sites_find(struct log_sites *sites, const struct raw_event *event,
                                      uint64_t trace)
{
    const struct site *values = event->values ? event->values->site : NULL;
    // These addresses are even, so a return has a key of its own.
    uint64_t key = event->kind == EVENT_RETURN ? (uintptr_t)values + 1
                   : event->kind == EVENT_STEP ? (uintptr_t)event->place
                   : event->is_inlined         ? (uintptr_t)event->inlined
                                               : (uintptr_t)event->function;
    size_t index = values ? 2 * (size_t)values->number + (event->kind == EVENT_CALL) : 0;
    struct latest_site *latest = vector_at(&sites->latest, index);
    if (latest->key != key || latest->values != values)
        *latest = (struct latest_site){ key, values, search(sites, event, key, values, trace) };
    return latest->site;
}

const struct log_site *log_sites_ending(struct log_sites *sites, uint32_t number)
{
    if (number >= sites->plan->sites.count)
        return NULL;
    const struct log_site **known = vector_at(&sites->endings, number);
    const struct site *place = sites->plan->sites.items[number];
    if (!*known && place->path) {
        struct log_site made = { sites->count++, VISIT_NONE, place->path, site_function_name(place),
                                 .line = place->line };
        *known = arena_copy(&sites->arena, &made, sizeof(made));
    }
    return *known;
}

void log_sites_free(struct log_sites *sites)
{
    arena_free(&sites->arena);
    source_versions_free(&sites->sources);
    map_free(&sites->by_place);
    vector_free(&sites->endings);
    vector_free(&sites->latest);
}

// ctrace's own spelling of a Step, and of a Value that was seen before or is a plain integer, is
// recognised as it stands. Any other text goes through the parser, with the same result.
#include "reader/decode/entries.h"

#include "reader/decode/payloads.h"
#include "reader/decode/values.h"

enum { NO_ID = -1, LOOKAHEAD = 256 };

struct error *entries_open(struct entries *entries, const char *path, struct catalog *catalog,
                           const char *workdir)
{
    entries->decoding.catalog = catalog;
    entries->decoding.workdir = workdir;
    entries->decoding.arena = &entries->arena;
    return input_open(&entries->splitter.input, path);
}

void entries_close(struct entries *entries)
{
    input_close(&entries->splitter.input);
    tree_parser_free(&entries->parser);
    decoding_free(&entries->decoding);
    line_cache_free(&entries->cache);
    arena_free(&entries->arena);
}

void entries_release(struct entries *entries)
{
    arena_reset(&entries->arena);
    line_cache_next_round(&entries->cache);
}

// The input's padding keeps these two within bounds.
static inline bool take(const char **at, const char *text)
{
    bool matches = memcmp(*at, text, strlen(text)) == 0;
    *at += matches ? strlen(text) : 0;
    return matches;
}

// Only numbers that are valid JSON and below 2^63.
static inline bool take_number(const char **at, uint64_t *number)
{
    const char *start = *at;
    for (*number = 0; (unsigned)(**at - '0') <= 9; ++*at)
        *number = *number * 10 + (uint64_t)(**at - '0');
    return *at - start == 1 || (*at > start && *at - start <= 18 && *start != '0');
}

static size_t recognise_step(const struct decoding *decoding, const char *text,
                             struct step_entry *step)
{
    const char *at = text;
    uint64_t path_id, line;
    if (!take(&at, "{\"Step\":{\"path_id\":") || !take_number(&at, &path_id) ||
        !take(&at, ",\"line\":") || !take_number(&at, &line) || path_id >= decoding->files.count ||
        line > UINT32_MAX)
        return 0;
    *step = (struct step_entry){ .file = decoding->files.items[path_id], .line = (uint32_t)line };
    step->has_order = take(&at, ",\"order\":");
    if (step->has_order && !take_number(&at, &step->order))
        return 0;
    return take(&at, "}}") ? (size_t)(at - text) : 0;
}

// `at` is behind the variable's id. Returns the end of the entry, or NULL.
static const char *recognise_integer(const struct decoding *decoding, const char *at,
                                     struct value *value, uint64_t *address)
{
    uint64_t magnitude, type_id;
    if (!take(&at, ",\"value\":{\"kind\":\"Int\",\"i\":"))
        return NULL;
    bool is_negative = take(&at, "-");
    if (!take_number(&at, &magnitude) || !take(&at, ",\"type_id\":") ||
        !take_number(&at, &type_id) || type_id >= decoding->types.count || !take(&at, "}") ||
        (take(&at, ",\"at\":") && !take_number(&at, address)) || !take(&at, "}}"))
        return NULL;
    *value = (struct value){ .kind = VALUE_INT,
                             .type = decoding->types.items[type_id],
                             .integer = is_negative ? -(int64_t)magnitude : (int64_t)magnitude };
    return at;
}

// Returns the size of the entry, or 0. Sets *id if the entry at least starts like a Value.
static size_t recognise_value(struct entries *entries, struct variable *variable, int64_t *id)
{
    const struct input *input = &entries->splitter.input;
    const char *text = input_ahead(input), *at = text;
    uint64_t number;
    if (!take(&at, "{\"Value\":{\"variable_id\":") || !take_number(&at, &number) ||
        number >= entries->decoding.names.count)
        return 0;
    *id = (int64_t)number;
    const struct cached_line *known =
        line_cache_find(&entries->cache, number, text, input_left(input));
    if (known) {
        *variable = known->variable;
        return known->size;
    }
    struct value value;
    *variable = (struct variable){ .name = entries->decoding.names.items[number],
                                   .address = ADDRESS_AS_BEFORE };
    if (!(at = recognise_integer(&entries->decoding, at, &value, &variable->address)))
        return 0;
    size_t size = (size_t)(at - text);
    struct cached_line *line = line_cache_claim(&entries->cache, number, size);
    variable->value = arena_copy(line ? &line->arena : &entries->arena, &value, sizeof(value));
    if (line)
        line_cache_store(&entries->cache, line, text, size, variable);
    return size;
}

static void decode_and_remember(struct entries *entries, struct json_entry *entry, size_t id)
{
    struct decoding *decoding = &entries->decoding;
    struct cached_line *line = line_cache_claim(&entries->cache, id, entry->span.size);
    decoding->arena = line ? &line->arena : &entries->arena;
    entry_decode(decoding, entry);
    decoding->arena = &entries->arena;
    if (line && entry->kind == ENTRY_VALUE && !decoding->fault && !entry->has_cells)
        line_cache_store(&entries->cache, line, entry->span.text, entry->span.size,
                         &entry->variable);
    else if (line)
        line_cache_abandon(&entries->cache, line);
}

static struct error *parse_entry(struct entries *entries, struct json_entry *entry, int64_t id)
{
    struct splitter *splitter = &entries->splitter;
    struct error *error = splitter_measure(splitter, &entry->span);
    if (error || splitter->state != ARRAY_OPEN) {
        entry->kind = ENTRY_END;
        return error;
    }
    if (id != NO_ID && entries->without_values) {
        entry->kind = ENTRY_IGNORED;
        return NULL;
    }
    // It may have lain across the end of the window until now.
    if (id != NO_ID && entry->span.text == splitter->input.window.bytes &&
        recognise_value(entries, &entry->variable, &id))
        return NULL;
    if ((error = tree_parse(&entries->parser, &splitter->input, entry->span, &entry->tree)))
        return error;
    if (id == NO_ID)
        entry_decode(&entries->decoding, entry);
    else
        decode_and_remember(entries, entry, (size_t)id);
    return NULL;
}

struct error *entries_next(struct entries *entries, struct json_entry *entry)
{
    struct input *input = &entries->splitter.input;
    struct error *error = splitter_advance(&entries->splitter);
    if (!error && input_left(input) < LOOKAHEAD)
        error = input_fill(input, LOOKAHEAD);
    entry->kind = ENTRY_END;
    entry->offset = input_offset(input);
    entry->tree = NULL;
    entry->has_cells = false;
    if (error || entries->splitter.state != ARRAY_OPEN)
        return error;
    int64_t id = NO_ID;
    entry->kind = ENTRY_VALUE;
    entry->span.size = recognise_value(entries, &entry->variable, &id);
    if (id == NO_ID) {
        entry->kind = ENTRY_STEP;
        entry->span.size = recognise_step(&entries->decoding, input_ahead(input), &entry->step);
    }
    if (!entry->span.size)
        error = parse_entry(entries, entry, id);
    input->position += entry->span.size;
    entry->end = input_offset(input);
    return error;
}

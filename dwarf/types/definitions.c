#include "dwarf/types/definitions.h"

#include "base/alloc.h"
#include "base/guard.h"
#include "dwarf/names/qualified_name.h"
#include "dwarf/names/type_name.h"

#include <inttypes.h>

enum { DEEPEST_NESTING = 64 };

struct candidate {
    uint64_t id;
    bool is_union;
    bool is_private;        // to its unit, by an unnamed namespace
    struct candidate *next; // of the same plain name
};

struct definition_index {
    struct text_map by_name;        // without the scope -> struct candidate
    struct map public_declarations; // by id: those that another unit may define
    struct text_map answers;        // -> an id, which may be 0
    struct arena arena;
};

enum wanted_kind { PUBLIC_STRUCT, PUBLIC_UNION, ANY_STRUCT };

struct definition_query {
    enum wanted_kind kind;
    const char *scope, *name;
};

static void **candidates_for(struct definition_index *index, const char *name)
{
    return text_map_slot(&index->by_name, name, strlen(name));
}

static void add_aggregate(struct definition_index *index, const struct die *die, bool is_private)
{
    if (die_has(die, DW_AT_declaration) || die_has(die, DW_AT_signature)) {
        if (!is_private && !die->unit->is_c)
            map_put(&index->public_declarations, die->id, index);
        return;
    }
    const char *name = die_name(die);
    if (!name)
        return;
    void **slot = candidates_for(index, name);
    struct candidate candidate = { die->id, die->tag == DW_TAG_union_type, is_private, *slot };
    *slot = arena_copy(&index->arena, &candidate, sizeof(candidate));
}

// A definition with a specification belongs to the scope that its declaration is in.
static bool hides_names(const struct definition_index *index, const struct die *die)
{
    if (die->tag == DW_TAG_namespace)
        return !die_name(die);
    struct attribute declaration = die_attribute(die, DW_AT_specification);
    return declaration.kind != ATTRIBUTE_ABSENT &&
           !map_get(&index->public_declarations, declaration.number);
}

static void index_scope(struct definition_index *index, const struct die *scope, bool is_private,
                        unsigned depth)
{
    die_each_child(child, scope)
    {
        if (!die_is_class(&child) && child.tag != DW_TAG_namespace)
            continue;
        bool is_hidden = is_private || hides_names(index, &child);
        if (die_is_class(&child))
            add_aggregate(index, &child, is_hidden);
        if (!child.unit->is_c && depth < DEEPEST_NESTING)
            index_scope(index, &child, is_hidden, depth + 1);
    }
}

static struct definition_index *index_of(struct reader *reader)
{
    if (reader->definitions)
        return reader->definitions;
    reader->definitions = NEW(struct definition_index);
    vector_each(unit, &reader->units) {
        struct die root = die_in_unit(unit, unit->root);
        // A unit of Rust defines all that it uses, and no other language can name that.
        if (unit->is_used && !unit->is_rust)
            index_scope(reader->definitions, &root, false, 0);
    }
    return reader->definitions;
}

static void describe_layout(struct reader *reader, uint64_t id, struct buffer *out)
{
    struct die die = die_open(reader, id);
    out->size = 0;
    buffer_format(out, "%" PRIu64, die_attribute(&die, DW_AT_byte_size).number);
    die_each_child(child, &die)
    {
        if (child.tag != DW_TAG_member && child.tag != DW_TAG_inheritance)
            continue;
        const char *name = die_name(&child);
        uint64_t width = die_attribute(&child, DW_AT_bit_size).number;
        // Compilers spell the place of a bit-field differently, but it follows from the widths.
        uint64_t offset = width ? 0 : die_attribute(&child, DW_AT_data_member_location).number;
        buffer_format(out, ";%s@%" PRIu64 ":%" PRIu64 " ", name ? name : "", offset, width);
        type_name_add(out, &child);
    }
}

static bool answers(struct reader *reader, const struct candidate *candidate,
                    struct definition_query query)
{
    if (candidate->is_union != (query.kind == PUBLIC_UNION) ||
        (candidate->is_private && query.kind != ANY_STRUCT))
        return false;
    struct die die = die_open(reader, candidate->id);
    return strcmp(die_scope_name(&die), query.scope) == 0;
}

static uint64_t agreed_definition(struct reader *reader, struct definition_query query)
{
    AUTO_BUFFER struct buffer expected = { 0 };
    AUTO_BUFFER struct buffer actual = { 0 };
    uint64_t found = 0;
    for (const struct candidate *candidate = *candidates_for(index_of(reader), query.name);
         candidate; candidate = candidate->next) {
        if (!answers(reader, candidate, query))
            continue;
        describe_layout(reader, candidate->id, found ? &actual : &expected);
        if (!found)
            found = candidate->id;
        else if (strcmp(buffer_string(&expected), buffer_string(&actual)) != 0)
            return 0;
    }
    return found;
}

static uint64_t look_up(struct reader *reader, struct definition_query query)
{
    struct definition_index *index = index_of(reader);
    AUTO_BUFFER struct buffer key = { 0 };
    buffer_format(&key, "%d %s %s", query.kind, query.scope, query.name);
    void **slot = text_map_slot(&index->answers, key.bytes, key.size);
    if (!*slot) {
        uint64_t id = agreed_definition(reader, query);
        *slot = arena_copy(&index->arena, &id, sizeof(id));
    }
    return *(const uint64_t *)*slot;
}

uint64_t find_definition(const struct die *declaration)
{
    struct unit *unit = declaration->unit;
    const char *name = die_is_class(declaration) && !unit->is_rust ? die_name(declaration) : NULL;
    if (!name ||
        (!unit->is_c && !map_get(&index_of(unit->reader)->public_declarations, declaration->id)))
        return 0;
    enum wanted_kind kind = declaration->tag == DW_TAG_union_type ? PUBLIC_UNION : PUBLIC_STRUCT;
    return look_up(unit->reader,
                   (struct definition_query){ kind, die_scope_name(declaration), name });
}

uint64_t find_definition_named(struct reader *reader, const char *qualified_name)
{
    // The arguments of a template have scopes too, so any "::" may be the one before the name.
    for (const char *name = qualified_name;; name += strlen("::")) {
        AUTO_FREE char *scope = alloc_format("%.*s", (int)(name - qualified_name), qualified_name);
        uint64_t id = look_up(reader, (struct definition_query){ ANY_STRUCT, scope, name });
        name = strstr(name, "::");
        if (id || !name)
            return id;
    }
}

void definition_index_free(struct definition_index *definitions)
{
    if (!definitions)
        return;
    text_map_free(&definitions->by_name);
    text_map_free(&definitions->answers);
    map_free(&definitions->public_declarations);
    arena_free(&definitions->arena);
    free(definitions);
}

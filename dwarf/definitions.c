#include "dwarf/definitions.h"

#include "base/alloc.h"
#include "dwarf/type_name.h"

#include <inttypes.h>

struct candidate {
    uint64_t id;
    struct candidate *next; // of the same name; the list is cut once they are known to agree
};

struct definitions {
    struct text_map by_name;     // -> struct candidate; NULL once they are known to disagree
    struct map file_scope_names; // the ids of the declarations outside any namespace or class
    struct arena arena;
};

static bool is_aggregate(const struct die *die)
{
    return die->tag == DW_TAG_structure_type || die->tag == DW_TAG_class_type ||
           die->tag == DW_TAG_union_type;
}

static void **candidates_for(struct definitions *index, const struct die *die, const char *name)
{
    AUTO_BUFFER struct buffer key = { 0 };
    buffer_format(&key, "%s %s", die->tag == DW_TAG_union_type ? "union" : "struct", name);
    return text_map_slot(&index->by_name, key.bytes, key.size);
}

static void index_unit(struct definitions *index, struct unit *unit)
{
    AUTO_DIE struct die root = die_open(unit->reader, unit->root);
    die_each_child(child, &root)
    {
        const char *name = is_aggregate(&child) ? die_attribute(&child, DW_AT_name).text : NULL;
        // One with a specification belongs to the scope that its declaration is in.
        if (!name || die_has(&child, DW_AT_specification) || die_has(&child, DW_AT_signature))
            continue;
        if (die_has(&child, DW_AT_declaration)) {
            map_put(&index->file_scope_names, child.id, unit);
            continue;
        }
        void **slot = candidates_for(index, &child, name);
        struct candidate candidate = { child.id, *slot };
        *slot = arena_copy(&index->arena, &candidate, sizeof(candidate));
    }
}

static void describe_layout(struct reader *reader, uint64_t id, struct buffer *out)
{
    AUTO_DIE struct die die = die_open(reader, id);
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

static bool all_agree(struct reader *reader, const struct candidate *first)
{
    AUTO_BUFFER struct buffer expected = { 0 };
    AUTO_BUFFER struct buffer actual = { 0 };
    describe_layout(reader, first->id, &expected);
    for (const struct candidate *other = first->next; other; other = other->next) {
        describe_layout(reader, other->id, &actual);
        if (strcmp(buffer_string(&expected), buffer_string(&actual)) != 0)
            return false;
    }
    return true;
}

uint64_t find_definition(const struct die *declaration)
{
    struct reader *reader = declaration->unit->reader;
    const char *name = is_aggregate(declaration) ? die_name(declaration) : NULL;
    if (!name)
        return 0;
    if (!reader->definitions) {
        reader->definitions = NEW(struct definitions);
        vector_each(unit, &reader->units)
            index_unit(reader->definitions, unit);
    }
    struct definitions *index = reader->definitions;
    if (!declaration->unit->is_c && !map_get(&index->file_scope_names, declaration->id))
        return 0;
    void **slot = candidates_for(index, declaration, name);
    struct candidate *first = *slot;
    if (!first || (first->next && !all_agree(reader, first))) {
        *slot = NULL;
        return 0;
    }
    first->next = NULL;
    return first->id;
}

void struct_definitions_free(struct definitions *definitions)
{
    if (!definitions)
        return;
    text_map_free(&definitions->by_name);
    map_free(&definitions->file_scope_names);
    arena_free(&definitions->arena);
    free(definitions);
}

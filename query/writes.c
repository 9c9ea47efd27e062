#include "query/writes.h"

bool located_is_placed(struct located at)
{
    const struct value *value = at.value;
    bool is_container =
        value->kind == VALUE_SEQUENCE && value->type && value->type->kind != TYPE_ARRAY;
    for (uint32_t i = 0; value_has_parts(value) && i < value->count; i++) {
        struct located item = located_item(at, i);
        if ((is_container && !item.address && item.value->type && item.value->type->size) ||
            !located_is_placed(item))
            return false;
    }
    return true;
}

// `outer` has been visited already.
static void visit_parts(struct located at, struct extent_in_memory outer,
                        const struct extent_visitor *visitor)
{
    struct extent_in_memory own = located_extent(at), text = text_extent(at.value);
    if (own.size && own.address - outer.address >= outer.size)
        visitor->visit(visitor->context, outer = own);
    if (text.size && (visitor->takes_text_pointers || !at.value->is_text_pointer))
        visitor->visit(visitor->context, text);
    uint64_t links = at.value->link_words * sizeof(uint64_t);
    for (uint32_t i = 0; value_has_parts(at.value) && i < at.value->count; i++) {
        struct located item = located_item(at, i);
        if (links && item.address)
            visitor->visit(visitor->context,
                           (struct extent_in_memory){ item.address - links, links });
        visit_parts(item, outer, visitor);
    }
}

void located_visit_extents(struct located at, const struct extent_visitor *visitor)
{
    visit_parts(at, (struct extent_in_memory){ 0 }, visitor);
}

struct change_search {
    struct variables *variables;
    struct found_change latest;
};

static void search_extent(void *context, struct extent_in_memory extent)
{
    struct change_search *search = context;
    struct found_change found =
        variables_last_change(search->variables, extent.address, extent.size);
    if (found.order > search->latest.order)
        search->latest = found;
}

struct found_change located_last_change(struct variables *variables, struct located at)
{
    struct change_search search = { .variables = variables };
    if (located_is_placed(at))
        located_visit_extents(at, &(struct extent_visitor){ search_extent, &search, true });
    return search.latest;
}

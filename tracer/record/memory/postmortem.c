#include "tracer/record/memory/postmortem.h"

#include "tracer/record/memory/bad_access.h"
#include "values/shape/memory_types.h"

// A small number occurs in too many places to identify a pointer.
enum { SMALLEST_SOUGHT_VALUE = 1 << 16, MOST_READ_WORDS = 1 << 16 };

void postmortem_add_doubt(struct tracker *tracker, uint64_t address, struct buffer *text)
{
    const struct heap_block *block = address ? heap_map_find(&tracker->heap, address) : NULL;
    if (block && !block->is_live)
        access_add_doubt(tracker, block, text);
}

static const char *member_at(const struct debug_type *type, uint64_t offset)
{
    if (type->kind == DEBUG_ARRAY && type->element->size)
        return member_at(type->element, offset % type->element->size);
    for (size_t i = 0; type->kind == DEBUG_STRUCT && i < type->member_count; i++) {
        const struct debug_member *member = &type->members[i];
        if (offset - member->offset < member->type->size) {
            const char *inner = member_at(member->type, offset - member->offset);
            return inner ? inner : member->name;
        }
    }
    return NULL;
}

struct unset_search {
    struct tracker *tracker;
    uint64_t value, read_words;
    struct unset_pointer found;
    bool is_found, is_in_doubt;
};

static void search_block(struct unset_search *search, const struct heap_block *block)
{
    struct tracker *tracker = search->tracker;
    const struct inspector *inspector = &tracker->options.inspector;
    struct shape *shape = block->is_live && block->type
                              ? shapes_at(&tracker->options.plan->shapes, block->type - 1)
                              : NULL;
    for (uint64_t at = 0, word;
         shape && shape->type->size && !search->is_in_doubt && at + sizeof(word) <= block->size;
         at += sizeof(word)) {
        uint64_t address = block->start + at, offset = at % shape->type->size;
        const struct page_bytes *page = log_page(tracker->log, address);
        if ((page && mask_has_any(page->known, address % LOG_PAGE_SIZE, sizeof(word))) ||
            !shape_pointer_at(shape, offset))
            continue;
        search->is_in_doubt = search->read_words++ == MOST_READ_WORDS;
        if (!inspector->read(inspector->context, address, &word, sizeof(word)) ||
            word != search->value)
            continue;
        struct unset_pointer found = { member_at(shape->type, offset),
                                       marked_site(tracker, block->maker) };
        search->is_in_doubt |= search->is_found && (found.member != search->found.member ||
                                                    found.made != search->found.made);
        search->found = found;
        search->is_found = true;
    }
}

bool postmortem_find_unset(struct tracker *tracker, uint64_t value, struct unset_pointer *ret)
{
    struct unset_search search = { tracker, .value = value };
    if (!tracker->is_whole || !tracker->log || value < SMALLEST_SOUGHT_VALUE)
        return false;
    vector_each(block, &tracker->heap.small)
        search_block(&search, block);
    vector_each(block, &tracker->heap.large)
        search_block(&search, block);
    *ret = search.found;
    return search.is_found && !search.is_in_doubt && search.found.made;
}

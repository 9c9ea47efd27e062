#include "log/region_facts.h"

#include "base/alloc.h"
#include "log/format.h"
#include "values/walk/items.h"

enum { REGION_NUMBERS = 8 };

static void note_page(void *store, struct page *page)
{
    page_store_note(store, page);
}

static void put_region(struct region_facts *facts, const struct fact_context *context, enum op op,
                       const struct interval *interval)
{
    const struct region_fact *region = &interval->region;
    struct buffer *out = context->out;
    bool has_end = interval->from == region->start && interval->to == region->end + 1;
    bool is_one_byte = !has_end && (interval->from != region->start || interval->to != region->end);
    uint8_t *start = (uint8_t *)buffer_reserve(out, REGION_NUMBERS * LONGEST_NUMBER), *at = start;
    *at++ = (uint8_t)op;
    at = number_at(at, region->kind | region->flags << REGION_KIND_BITS |
                           (is_one_byte ? COVER_IS_ONE_BYTE : 0) | (has_end ? COVER_HAS_END : 0));
    if (region_is_on_stack(region->kind) || region->kind == REGION_VACANT) {
        at = number_at(at, zigzag(region->start - context->frame_address));
    } else {
        at = number_at(at, zigzag(region->start - facts->latest_start));
        facts->latest_start = region->start;
    }
    at = number_at(number_at(at, region->end - region->start), region->origin);
    if (!region_is_on_stack(region->kind))
        at = number_at(at, region->maker);
    at = number_at(at, region->since ? context->steps + 1 - region->since : 0);
    if (is_one_byte)
        at = number_at(at, interval->from - region->start);
    out->size += (size_t)(at - start);
    pages_set_region(facts->pages, interval, note_page, facts->store);
}

static struct interval whole(struct region_fact region)
{
    return (struct interval){ region.start, region.end, region, true };
}

struct clearing {
    struct region_facts *facts;
    const struct fact_context *context;
    enum op op;
    const struct interval *large;
};

static bool is_not_cleared(const struct region_fact *region)
{
    return region->kind != REGION_CLEARED;
}

static bool has_any(const interval_list *list, uint64_t from, uint64_t to,
                    bool (*counts)(const struct region_fact *region))
{
    for (size_t i = intervals_search(list, from); i < list->count && list->items[i].from < to; i++)
        if (counts(&list->items[i].region))
            return true;
    return false;
}

static void clear_page(void *context, struct page *page)
{
    const struct clearing *self = context;
    uint64_t from = MAX(page->number << LOG_PAGE_BITS, self->large->from);
    struct interval cleared = whole((struct region_fact){
        from, from + part_in_page(from, self->large->to - from), .kind = REGION_CLEARED });
    if (has_any(&page->regions, cleared.from, cleared.to, is_not_cleared))
        put_region(self->facts, self->context, self->op, &cleared);
}

// What a page says comes before a large region, so it has to be taken back.
static void set_region(struct region_facts *facts, const struct fact_context *context, enum op op,
                       const struct interval *interval)
{
    if (interval->to - interval->from > LARGEST_PAGED_REGION)
        pages_visit(facts->pages, interval->from, interval->to, clear_page,
                    &(struct clearing){ facts, context, op, interval });
    put_region(facts, context, op, interval);
}

static inline struct region_fact fact_of(const struct fact_context *context,
                                         const struct region_answer *answer)
{
    return (struct region_fact){ answer->start,
                                 answer->end,
                                 0,
                                 schema_origin(context->schema, answer),
                                 answer->kind,
                                 answer->flags,
                                 schema_line(context->schema, answer->maker) };
}

static bool is_same_block(const struct region_fact *a, const struct region_fact *b)
{
    return a->kind == b->kind && a->start == b->start && a->end == b->end;
}

// `known` may be NULL.
static inline bool agrees(const struct interval *known, const struct region_fact *fact)
{
    if (fact->kind == REGION_UNKNOWN)
        return !known || !region_fact_is_known(&known->region);
    return known && is_same_block(&known->region, fact) && known->region.origin == fact->origin &&
           known->region.flags == fact->flags;
}

// What is gone may have live things inside it by now, so it counts for the one address.
static struct interval cover_of(struct region_fact fact, uint64_t address,
                                const struct interval *known)
{
    if (fact.kind == REGION_UNKNOWN)
        return whole((struct region_fact){ known->from, .end = known->to });
    if (known && is_same_block(&known->region, &fact) &&
        (fact.kind == REGION_HEAP || known->region.origin == fact.origin)) {
        fact.since = known->region.since;
        fact.maker = known->region.maker;
    }
    if (region_is_gone(fact.kind) || address == fact.end)
        return (struct interval){ address, address + 1, fact, true };
    return whole(fact);
}

bool region_facts_see(struct region_facts *facts, const struct fact_context *context,
                      const struct observation *seen)
{
    bool is_consistent = true;
    vector_each(answer, &seen->regions) {
        uint64_t address = answer->address;
        const struct interval *known =
            pages_region(facts->pages, pages_find(facts->pages, address >> LOG_PAGE_BITS), address);
        struct region_fact fact = fact_of(context, answer);
        if (agrees(known, &fact))
            continue;
        struct interval cover = cover_of(fact, address, known);
        bool is_contested = false;
        for (const struct region_answer *earlier = seen->regions.items; earlier < answer;
             earlier++) {
            is_contested |= earlier->address >= cover.from && earlier->address < cover.to;
            is_consistent &= earlier->address != address;
        }
        if (is_contested) {
            cover.from = address;
            cover.to = address + 1;
        }
        set_region(facts, context, OP_REGION, &cover);
    }
    return is_consistent;
}

void region_facts_add_block(struct region_facts *facts, const struct fact_context *context,
                            const struct region_answer *block)
{
    struct interval cover = whole(fact_of(context, block));
    cover.to++;
    if (thread_top(context->thread))
        cover.region.since = thread_top(context->thread)->stepped_at + 1;
    set_region(facts, context, OP_BLOCK, &cover);
}

static bool is_same_cover(const struct interval *known, const struct interval *cover)
{
    return agrees(known, &cover->region) && known->from == cover->from && known->to == cover->to;
}

void region_facts_set(struct region_facts *facts, const struct fact_context *context,
                      const struct region_answer *region, bool has_end)
{
    struct interval cover = whole(fact_of(context, region));
    const struct interval *known = pages_region(
        facts->pages, pages_find(facts->pages, cover.from >> LOG_PAGE_BITS), cover.from);
    cover.to += has_end;
    if (known && is_same_block(&known->region, &cover.region))
        cover.region.since = known->region.since;
    if (cover.from < cover.to && !is_same_cover(known, &cover))
        set_region(facts, context, OP_SET_REGION, &cover);
}

static void note_occupied(void *context, struct page *page)
{
    struct interval *wanted = context;
    wanted->is_new |= has_any(&page->regions, wanted->from, wanted->to, region_fact_is_known);
}

void region_facts_clear(struct region_facts *facts, const struct fact_context *context,
                        uint64_t start, uint64_t end)
{
    struct interval cover = whole((struct region_fact){ start, end, .kind = REGION_VACANT });
    cover.is_new = has_any(&facts->pages->large, start, end, region_fact_is_known);
    pages_visit(facts->pages, start, end, note_occupied, &cover);
    if (cover.is_new)
        set_region(facts, context, OP_SET_REGION, &cover);
}

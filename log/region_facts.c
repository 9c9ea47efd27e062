#include "log/region_facts.h"

#include "base/alloc.h"
#include "log/format.h"
#include "values/walk/items.h"

static void note_page(void *store, struct page *page)
{
    page_store_note(store, page);
}

static void put_region(struct region_facts *facts, const struct fact_context *context, enum op op,
                       const struct interval *interval)
{
    const struct region_fact *region = &interval->region;
    struct buffer *out = context->out;
    bool is_one_byte = interval->from != region->start || interval->to != region->end;
    put_number(out, op);
    put_number(out, region->kind | region->flags << REGION_KIND_BITS |
                        (is_one_byte ? COVER_IS_ONE_BYTE : 0));
    if (region_is_on_stack(region->kind)) {
        put_difference(out, region->start, context->frame_address);
    } else {
        put_difference(out, region->start, facts->latest_start);
        facts->latest_start = region->start;
    }
    put_number(out, region->end - region->start);
    put_number(out, region->origin);
    put_number(out, region->since ? context->steps + 1 - region->since : 0);
    if (is_one_byte)
        put_number(out, interval->from - region->start);
    pages_set_region(facts->pages, interval, note_page, facts->store);
}

static struct interval whole(struct region_fact region)
{
    return (struct interval){ region.start, region.end, region, true };
}

static void clear_page(struct region_facts *facts, const struct fact_context *context, enum op op,
                       const struct page *page, const struct interval *large)
{
    uint64_t from = MAX(page->number << LOG_PAGE_BITS, large->from);
    if (from >= large->to || from >> LOG_PAGE_BITS != page->number)
        return;
    struct interval cleared = whole((struct region_fact){
        from, from + part_in_page(from, large->to - from), .kind = REGION_CLEARED });
    for (size_t i = intervals_search(&page->regions, from);
         i < page->regions.count && page->regions.items[i].from < cleared.to; i++) {
        if (page->regions.items[i].region.kind != REGION_CLEARED) {
            put_region(facts, context, op, &cleared);
            return;
        }
    }
}

// What a page says comes before a large region, so it has to be taken back.
static void set_region(struct region_facts *facts, const struct fact_context *context, enum op op,
                       const struct interval *interval)
{
    const struct map *pages = &facts->pages->by_number;
    uint64_t size = interval->to - interval->from;
    if (size > LARGEST_PAGED_REGION && size >> LOG_PAGE_BITS > pages->capacity) {
        map_each(entry, pages)
            clear_page(facts, context, op, entry->value, interval);
    } else if (size > LARGEST_PAGED_REGION) {
        for (uint64_t number = interval->from >> LOG_PAGE_BITS;
             number <= (interval->to - 1) >> LOG_PAGE_BITS; number++) {
            const struct page *page = map_get(pages, number);
            if (page)
                clear_page(facts, context, op, page, interval);
        }
    }
    put_region(facts, context, op, interval);
}

static struct region_fact fact_of(const struct fact_context *context,
                                  const struct region_answer *answer)
{
    return (
        struct region_fact){ answer->start, answer->end,  0, schema_origin(context->schema, answer),
                             answer->kind,  answer->flags };
}

static bool is_same_block(const struct region_fact *a, const struct region_fact *b)
{
    return a->kind == b->kind && a->start == b->start && a->end == b->end;
}

// `known` may be NULL.
static bool agrees(const struct interval *known, const struct region_fact *fact)
{
    if (fact->kind == REGION_UNKNOWN)
        return !known || known->region.kind == REGION_UNKNOWN;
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
        (fact.kind == REGION_HEAP || known->region.origin == fact.origin))
        fact.since = known->region.since;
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
    cover.to = MAX(cover.to, cover.from + 1);
    if (thread_top(context->thread))
        cover.region.since = thread_top(context->thread)->stepped_at + 1;
    set_region(facts, context, OP_BLOCK, &cover);
}

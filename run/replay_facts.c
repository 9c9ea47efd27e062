#include "run/replay_facts.h"

#include "base/alloc.h"

// One line can write any amount. Its later changes are then reported as one, from the first byte to
// the last, and by no line.
enum { MOST_CHANGES = 1 << 18 };

static void check_room(struct replay *replay)
{
    if (replay->memory.pages.by_number.count > MOST_READ_PAGES)
        cursor_fail(&replay->operations);
}

// Between visits, addresses in the frame count from the thread's innermost one.
static inline uint64_t open_frame(const struct replay *replay)
{
    return thread_frame_address(replay->thread);
}

// Its type does not count, which changes at each cast.
static bool has_region(struct replay *replay, uint64_t address, const struct region_fact *region)
{
    const struct page *page;
    const struct region_fact *known = run_memory_region(&replay->memory, address, &page);
    return known && !region_is_gone(known->kind) && known->kind == region->kind &&
           known->start == region->start && known->end == region->end;
}

void replay_take_region(struct replay *replay, enum op op)
{
    struct cursor *cursor = &replay->operations;
    uint64_t bits = take_number(cursor);
    struct region_fact region = { .kind = bits & ((1 << REGION_KIND_BITS) - 1),
                                  .flags = bits >> REGION_KIND_BITS & REGION_FLAGS };
    if (region_is_on_stack(region.kind) || region.kind == REGION_VACANT)
        region.start =
            take_difference(cursor, op == OP_REGION ? replay->frame_address : open_frame(replay));
    else
        region.start = replay->region_address = take_difference(cursor, replay->region_address);
    region.end = region.start + take_up_to(cursor, UINT64_MAX - region.start);
    region.origin = (uint32_t)take_up_to(cursor, UINT32_MAX);
    if (!region_is_on_stack(region.kind))
        region.maker = (uint32_t)take_up_to(cursor, replay->schema->sites.count);
    uint64_t age = take_up_to(cursor, replay->steps);
    region.since = age ? replay->steps + 1 - age : 0;
    struct interval interval = { region.start, region.end + !!(bits & COVER_HAS_END), region,
                                 false };
    if (bits & COVER_IS_ONE_BYTE) {
        interval.from += take_up_to(cursor, region.end - region.start);
        interval.to = interval.from + 1;
    }
    if (!interval_is_sane(&interval))
        cursor_fail(cursor);
    if (op == OP_BLOCK && region.kind != REGION_CLEARED)
        replay->next_block_digest =
            (replay->next_block_digest * 8 + region.kind) * 0x9e3779b97f4a7c15 + region.end -
            region.start;
    if (cursor->has_failed || replay->skips_memory)
        return;
    replay->epoch += interval.to - interval.from > LARGEST_PAGED_REGION;
    bool is_new = replay->listener && !(has_region(replay, interval.from, &region) &&
                                        has_region(replay, interval.to - 1, &region));
    run_memory_set_region(&replay->memory, &interval);
    if (is_new)
        replay->listener->region(replay->listener, &interval);
    check_room(replay);
}

static inline uint64_t take_far_address(struct replay *replay)
{
    const struct stored_site *site = replay->has_visit_fact ? NULL : replay->fact_site;
    struct site_fact *last = site ? vector_at(&replay->site_facts, site->number) : NULL;
    bool follows_site = last && last->chunk == replay->chunk_count;
    replay->fact_address =
        take_difference(&replay->operations, follows_site ? last->address : replay->fact_address);
    replay->has_visit_fact = true;
    if (last)
        *last = (struct site_fact){ replay->chunk_count, replay->fact_address };
    return replay->fact_address;
}

static inline struct write_origin origin_of_write(const struct replay *replay)
{
    const struct log_frame *frame = thread_top(replay->thread);
    const struct stored_site *const *sites = replay->schema->sites.items;
    if (!frame)
        return (struct write_origin){ 0 };
    return (struct write_origin){ replay->writer ? replay->writer : sites[frame->site],
                                  sites[frame->call_site],
                                  frame->stepped_at,
                                  replay->thread_number,
                                  (uint32_t)replay->thread->frames.count,
                                  replay->unseen_count };
}

static void add_to_last_change(struct replay *replay, uint64_t address, uint64_t size)
{
    struct memory_change *last = vector_last(&replay->changes);
    uint64_t start = MIN(last->address, address),
             end = MAX(last->address + last->size, address + size);
    *last = (struct memory_change){ start, .size = end - start };
}

// The first `count` bytes are given, unless that is 0.
static inline void apply(struct replay *replay, struct memory_change change, uint64_t count,
                         bool is_written)
{
    struct cursor *cursor = &replay->operations;
    const uint8_t *bytes = take_bytes(cursor, count);
    if (!bytes || !change.size || change.size > INT64_MAX ||
        (count && part_in_page(change.address, change.size) < change.size)) {
        cursor_fail(cursor);
        return;
    }
    // No process has the last page, and a loop over a change in it would wrap around.
    if (replay->skips_memory || change.address >= -(uint64_t)LOG_PAGE_SIZE ||
        change.address + change.size < change.address)
        return;
    if (count)
        run_memory_set(&replay->memory, change.address, bytes, count);
    check_room(replay);
    replay_begin_changes(replay);
    change.has_bytes = count;
    if (is_written)
        change.origin = origin_of_write(replay);
    if (replay->listener && count)
        replay->listener->change(replay->listener, &change);
    if (replay->changes.count == MOST_CHANGES)
        add_to_last_change(replay, change.address, change.size);
    else
        vector_push(&replay->changes, change);
}

static uint64_t take_confirmation(struct replay *replay, enum fact_source source)
{
    if (source != FACT_SINCE_FRAME)
        return source == FACT_SINCE_STEP ? replay->steps : 0;
    uint64_t index = take_number(&replay->operations);
    size_t count = replay->thread ? replay->thread->frames.count : 0;
    return index < count ? replay->thread->frames.items[count - 1 - index].stepped_at + 1
                         : cursor_fail(&replay->operations);
}

void replay_take_seen_fact(struct replay *replay, unsigned op)
{
    struct cursor *cursor = &replay->operations;
    bool is_short = op < OP_LONG_FACT;
    enum fact_source source = is_short ? op / 16 : (op - OP_LONG_FACT) / 2;
    bool in_frame = op & (is_short ? FACT_IN_FRAME : 1);
    struct memory_change change = { .size = is_short ? op % LONGEST_SHORT_FACT + 1
                                                     : take_up_to(cursor, LOG_PAGE_SIZE) };
    change.confirmed = take_confirmation(replay, source);
    change.address =
        in_frame ? take_difference(cursor, replay->frame_address) : take_far_address(replay);
    apply(replay, change, change.size, false);
}

void replay_take_short_write(struct replay *replay, unsigned op)
{
    unsigned code = (op - OP_SHORT_WRITE) % WRITE_IN_FRAME + 1;
    struct memory_change change = { .size = 1U << (31 - __builtin_clz(code)) };
    change.address = op - OP_SHORT_WRITE >= WRITE_IN_FRAME
                         ? take_difference(&replay->operations, open_frame(replay))
                         : take_far_address(replay);
    if (code > WRITE_SIZES)
        cursor_fail(&replay->operations);
    apply(replay, change, code + 1 - change.size, true);
}

void replay_take_loose_fact(struct replay *replay)
{
    struct cursor *cursor = &replay->operations;
    uint64_t flags = take_up_to(cursor, 2 * LOOSE_FACT_HAS_NO_BYTES - 1);
    enum fact_source source = flags % LOOSE_FACT_IN_FRAME;
    struct memory_change change = { .size = take_number(cursor) };
    change.confirmed = take_confirmation(replay, source);
    change.address = flags & LOOSE_FACT_IN_FRAME ? take_difference(cursor, open_frame(replay))
                                                 : take_far_address(replay);
    apply(replay, change, flags & LOOSE_FACT_HAS_NO_BYTES ? 0 : change.size,
          source == FACT_WRITTEN);
}

void replay_take_forgetting(struct replay *replay)
{
    struct cursor *cursor = &replay->operations;
    uint64_t code = take_up_to(cursor, 2 * LOG_PAGE_SIZE + 1), size = code / 2;
    uint64_t address =
        take_difference(cursor, code % 2 ? open_frame(replay) : replay->region_address);
    if (!size || part_in_page(address, size) < size)
        cursor_fail(cursor);
    else if (!replay->skips_memory)
        run_memory_forget(&replay->memory, address, size);
    if (replay->listener)
        replay->listener->doubt(replay->listener, address, address + size);
    check_room(replay);
}

static void take_range(struct replay *replay, struct cursor *cursor)
{
    struct special_range range = special_take(cursor);
    if (replay->memory.special.count >= MOST_SPECIAL_RANGES && range.kind != RANGE_PLAIN)
        cursor_fail(cursor);
    if (!cursor->has_failed)
        special_set(&replay->memory.special, range);
    if (replay->listener)
        replay->listener->doubt(replay->listener, range.start, range.end);
}

void replay_take_range(struct replay *replay)
{
    take_range(replay, &replay->operations);
    replay->epoch++;
}

static void doubt_stale(struct replay *replay)
{
    if (replay->listener)
        vector_each(range, &replay->memory.stale)
            replay->listener->doubt(replay->listener, range->start, range->end);
}

void replay_take_stale(struct replay *replay, struct cursor *cursor)
{
    doubt_stale(replay);
    ranges_take(cursor, &replay->memory.stale);
    doubt_stale(replay);
    replay->epoch++;
    replay->stale_changes++;
}

void replay_take_memory_state(struct replay *replay, struct cursor *frame)
{
    ranges_take(frame, &replay->memory.mappings);
    intervals_take(frame, &replay->memory.pages.large, 0, UINT64_MAX);
    replay->memory.way = log_way_take(frame);
    replay->memory.special.count = 0;
    for (size_t left = take_count(frame); left && !frame->has_failed; left--)
        take_range(replay, frame);
    replay->memory.stale.count = 0;
    if (cursor_left(frame))
        replay_take_stale(replay, frame);
}

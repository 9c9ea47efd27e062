#include "values/walk/pieces.h"

enum { TEXT_CHUNK = 32 };

// A read can fail in memory that is mapped, as past the end of a file.
static bool read_part(struct walker *walker, uint64_t address, uint8_t *out, uint64_t size)
{
    if (read_trusted(walker, address, out, size))
        return true;
    note_unreadable(walker, address + size - 1);
    return false;
}

static bool pack(struct walker *walker, const struct table_layout *layout,
                 const struct piece_source *source, uint32_t count, uint8_t *packed)
{
    const struct table_span *spans = table_at(walker, layout->spans);
    if (!source->assembled && layout->packed_size == layout->size)
        return read_part(walker, source->address, packed, count * layout->size);
    for (uint32_t i = 0; i < count; i++, packed += layout->packed_size) {
        for (const struct table_span *span = spans; span < spans + layout->span_count; span++) {
            uint64_t offset = i * layout->size + span->offset;
            if (source->assembled)
                copy_bytes(packed + span->packed_at, source->assembled + offset, span->size);
            else if (!read_part(walker, source->address + offset, packed + span->packed_at,
                                span->size))
                return false;
        }
    }
    return true;
}

static bool enqueue(struct walk *walk, struct walk_object object)
{
    if (walk->queued == walk->walker->queue_capacity)
        walk->walker->overflowed = true;
    else
        walk->walker->queue[walk->queued++] = object;
    return !walk->walker->overflowed;
}

// Returns false if there is no next element, or it cannot be read.
static bool gather_one(struct walker *walker, const struct table_layout *layout,
                       struct collection *collection, uint8_t *assembled,
                       struct piece_source *element)
{
    bool is_assembled;
    element->address = collection_next(walker, collection, assembled, &is_assembled);
    element->count = 1;
    element->assembled = is_assembled ? assembled : NULL;
    if (is_assembled)
        return layout->size <= MOST_ELEMENT_BYTES;
    return element->address && source_is_readable(walker, layout, element);
}

static bool gather(struct walker *walker, const struct table_layout *layout,
                   struct collection *collection, uint32_t count, uint64_t *addresses)
{
    uint8_t assembled[MOST_ELEMENT_BYTES], *packed = (uint8_t *)(addresses + count);
    for (uint32_t i = 0; i < count; i++, packed += layout->packed_size) {
        struct piece_source element;
        if (!gather_one(walker, layout, collection, assembled, &element) ||
            !pack(walker, layout, &element, 1, packed))
            return false;
        addresses[i] = element.address;
    }
    return true;
}

// How many of the first `count` elements can be reached by links that are certain.
static uint32_t certain_count(struct walker *walker, const struct table_layout *layout,
                              struct collection collection, uint32_t count)
{
    uint8_t assembled[MOST_ELEMENT_BYTES], *start = walker->next;
    struct piece_source element;
    uint32_t reached = 0;
    walker->has_doubt = false;
    while (reached < count && gather_one(walker, layout, &collection, assembled, &element) &&
           !walker->has_doubt)
        reached++;
    walker->next = start;
    return walker->has_doubt ? reached : count;
}

static uint32_t count_in_budget(const struct walk *walk, const struct table_layout *layout,
                                const struct piece_source *source)
{
    uint32_t count = source->count != 0;
    uint64_t share = walk->budget - smaller(walk->reserved, walk->budget / 2);
    if (source->count > 1 && share > layout->cost)
        count = (uint32_t)smaller(source->count, quotient(share, layout->cost));
    if (source->scattered && may_doubt(walk->walker))
        return certain_count(walk->walker, layout, *source->scattered, count);
    return count;
}

uint32_t add_piece(struct walk *walk, const struct table_layout *layout,
                   const struct piece_source *source)
{
    struct walker *walker = walk->walker;
    uint64_t count = count_in_budget(walk, layout, source);
    uint64_t addresses_size = source->scattered ? count * sizeof(uint64_t) : 0;
    struct record_piece *piece =
        claim(walker, sizeof(*piece) + addresses_size + count * layout->packed_size);
    if (keeps_links(walker))
        claim(walker, count * layout->pointer_count * sizeof(uint32_t));
    if (walker->overflowed)
        return LINK_UNREADABLE;
    uint8_t *packed = (uint8_t *)(piece + 1) + addresses_size;
    enum item_kind kind = source->scattered ? ITEM_GATHERED
                          : source->parent  ? ITEM_OBJECTS
                                            : ITEM_ROOT;
    *piece = (struct record_piece){
        { kind == ITEM_OBJECTS ? source->address : 0,
          (uint32_t)(walker->next - (uint8_t *)(&piece->item + 1)), kind, layout->shape },
        (uint32_t)count,
        (uint32_t)smaller(layout->cost, walk->budget),
    };
    if (source->scattered
            ? !gather(walker, layout, source->scattered, piece->count, (uint64_t *)(piece + 1))
            : !pack(walker, layout, source, piece->count, packed)) {
        piece->item.kind = ITEM_VOID;
        return LINK_UNREADABLE;
    }
    walk->budget -= piece->count * piece->budget;
    walk->latest_count = piece->count;
    if (layout->pointer_count &&
        !enqueue(walk, (struct walk_object){ layout, packed, source->address, source->tail_end,
                                             piece->count, piece->budget, source->depth,
                                             source->parent }))
        return LINK_UNREADABLE;
    return LINK_FIRST_PIECE + (uint32_t)((uint8_t *)piece - walk->start);
}

static bool has_nul(uint64_t word)
{
    return (word - 0x0101010101010101) & ~word & 0x8080808080808080;
}

// Copies up to `limit` bytes, and returns how many came before a NUL or an unreadable page.
static uint64_t copy_text(const struct walker *walker, uint64_t address, uint8_t *out,
                          uint64_t limit, bool *ended)
{
    uint64_t size = 0;
    while (size < limit) {
        // An aligned chunk never reaches into a page that the string does not.
        uint64_t end = smaller(limit, size + TEXT_CHUNK - (address + size) % TEXT_CHUNK);
        if (!read_trusted(walker, address + size, out + size, end - size))
            break;
        while (size + sizeof(loose_word) <= end && !has_nul(*(loose_word *)(out + size)))
            size += sizeof(loose_word);
        for (; size < end; size++) {
            if (!out[size]) {
                *ended = true;
                return size;
            }
        }
    }
    return size;
}

uint32_t add_text(struct walk *walk, uint64_t address, uint64_t room, bool ends_at_nul)
{
    struct walker *walker = walk->walker;
    uint64_t most = walk->limits->text;
    uint64_t limit = smaller(smaller(extent_at(walker, address), room), most + 1);
    struct record_item *text = claim(walker, sizeof(*text) + limit + 16);
    if (!text)
        return LINK_UNREADABLE;
    bool has_ended = false;
    uint8_t *bytes = (uint8_t *)(text + 1);
    uint64_t size = ends_at_nul ? copy_text(walker, address, bytes, limit, &has_ended)
                    : read_trusted(walker, address, bytes, limit) ? limit
                                                                  : 0;
    enum text_end end = has_ended || (size == room && size <= most) ? TEXT_WHOLE
                        : size > most                               ? TEXT_TOO_LONG
                                                                    : TEXT_RUNS_OUT;
    bool has_extra = has_ended || (ends_at_nul && size > most);
    uint32_t kept = (uint32_t)smaller(size, most) + has_extra;
    *text =
        (struct record_item){ address, kept, ITEM_TEXT, end | (has_extra ? TEXT_HAS_EXTRA : 0) };
    *(loose_word *)(bytes + kept) = 0;
    walker->next = bytes + RECORD_PADDED(kept);
    if (end == TEXT_RUNS_OUT)
        note_unreadable(walker, address + size);
    if (end == TEXT_RUNS_OUT && !size)
        return LINK_UNREADABLE;
    return LINK_FIRST_PIECE + (uint32_t)((uint8_t *)text - walk->start);
}

bool source_is_readable(struct walker *walker, const struct table_layout *layout,
                        const struct piece_source *source)
{
    uint64_t size;
    return !__builtin_mul_overflow(source->count, layout->size, &size) &&
           check_readable(walker, source->address, size);
}

static uint32_t add_target(struct walk *walk, struct record_target target)
{
    if (!keeps_links(walk->walker))
        return LINK_FIRST_PIECE;
    struct record_target *out = claim(walk->walker, sizeof(*out));
    if (!out)
        return LINK_UNREADABLE;
    *out = target;
    out->item = (struct record_item){ 0, sizeof(*out) - sizeof(out->item), ITEM_TARGET, 0 };
    return LINK_FIRST_PIECE + LINK_HAS_TARGET + (uint32_t)((uint8_t *)out - walk->start);
}

uint32_t add_dangling(struct walk *walk, const struct region *region)
{
    return add_target(
        walk, (struct record_target){ .block = region->kind == REGION_FREED ? region->start : 0,
                                      .kind = region->kind,
                                      .site = region->site,
                                      .since = region->since });
}

uint32_t add_run(struct walk *walk, const struct table_layout *layout,
                 const struct piece_source *source, struct record_target target)
{
    struct piece_source shown = { source->address, .count = smaller(source->count, walk->budget) };
    if (!source->scattered && !source_is_readable(walk->walker, layout, &shown))
        return LINK_UNREADABLE;
    if (target.kind == REGION_UNKNOWN)
        return add_piece(walk, layout, source);
    uint32_t link = add_target(walk, target), piece = add_piece(walk, layout, source);
    return piece < LINK_FIRST_PIECE ? piece : link;
}

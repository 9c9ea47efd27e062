#include "dwarf/locations/address_list.h"

#include "base/alloc.h"

enum { ADDRESS_SIZE = 8, LLE_GNU_VIEW_PAIR = 9 };

bool attribute_is_list(struct attribute attribute)
{
    return attribute.kind == ATTRIBUTE_OFFSET || attribute.kind == ATTRIBUTE_LIST_INDEX ||
           (attribute.kind == ATTRIBUTE_CONSTANT && attribute.unit->version < 4);
}

struct bytes unit_addresses(const struct unit *unit)
{
    struct byte_reader in = bytes_from(unit->reader->addresses, unit->address_base);
    return read_bytes(&in, in.left);
}

uint64_t indexed_address(struct bytes addresses, uint64_t index)
{
    if (index >= addresses.size / ADDRESS_SIZE)
        return 0;
    struct byte_reader in = bytes_from(addresses, index * ADDRESS_SIZE);
    return read_unsigned(&in, ADDRESS_SIZE);
}

static struct bytes section_of(const struct unit *unit, enum list_kind kind)
{
    if (kind == LIST_OF_RANGES)
        return unit->version >= 5 ? unit->reader->range_lists : unit->reader->ranges;
    return unit->version >= 5 ? unit->reader->location_lists : unit->reader->locations;
}

struct address_list address_list_open(struct attribute attribute, enum list_kind kind)
{
    const struct unit *unit = attribute.unit;
    struct bytes section = section_of(unit, kind);
    uint64_t offset = attribute.number;
    if (attribute.kind == ATTRIBUTE_LIST_INDEX) {
        uint64_t base = kind == LIST_OF_RANGES ? unit->range_base : unit->location_base;
        struct byte_reader offsets = bytes_from(section, base + offset * unit->offset_size);
        offset = base + read_unsigned(&offsets, unit->offset_size);
        if (offsets.failed)
            offset = UINT64_MAX;
    }
    return (struct address_list){ unit, kind, bytes_from(section, offset),
                                  .base = unit->base_address };
}

void address_list_add_views(struct address_list *list, struct attribute views)
{
    if (views.kind == ATTRIBUTE_OFFSET || views.kind == ATTRIBUTE_CONSTANT)
        list->views = bytes_from(section_of(list->unit, LIST_OF_LOCATIONS), views.number);
}

static void read_views(struct byte_reader *in, struct list_entry *ret)
{
    ret->start_view = (uint32_t)read_uleb(in);
    ret->end_view = (uint32_t)read_uleb(in);
}

static bool next_old_range(struct address_list *list, struct address_range *ret)
{
    for (;;) {
        uint64_t start = read_unsigned(&list->in, ADDRESS_SIZE);
        uint64_t end = read_unsigned(&list->in, ADDRESS_SIZE);
        if (start != UINT64_MAX) {
            *ret = (struct address_range){ list->base + start, list->base + end };
            return start || end;
        }
        list->base = end;
    }
}

// As a DW_LLE_* code. The DW_RLE_* codes are the same but for a gap at DW_LLE_default_location.
static unsigned read_entry_code(struct address_list *list)
{
    unsigned code = read_byte(&list->in);
    return code + (list->kind == LIST_OF_RANGES && code >= DW_LLE_default_location);
}

static uint64_t read_address(struct address_list *list, unsigned code)
{
    if (code > DW_LLE_startx_length)
        return read_unsigned(&list->in, ADDRESS_SIZE);
    return indexed_address(unit_addresses(list->unit), read_uleb(&list->in));
}

// Returns the code of the next entry that has a range.
static unsigned read_preamble(struct address_list *list, struct list_entry *entry)
{
    for (;;) {
        unsigned code = read_entry_code(list);
        if (code == DW_LLE_base_address || code == DW_LLE_base_addressx)
            list->base = read_address(list, code);
        else if (code == LLE_GNU_VIEW_PAIR && list->kind == LIST_OF_LOCATIONS)
            read_views(&list->in, entry);
        else
            return code;
    }
}

static bool next_range(struct address_list *list, struct list_entry *entry)
{
    struct address_range *ret = &entry->range;
    unsigned code = read_preamble(list, entry);
    switch (code) {
    case DW_LLE_startx_endx:
    case DW_LLE_start_end:
        ret->start = read_address(list, code);
        ret->end = read_address(list, code);
        return true;
    case DW_LLE_startx_length:
    case DW_LLE_start_length:
        ret->start = read_address(list, code);
        ret->end = ret->start + read_uleb(&list->in);
        return true;
    case DW_LLE_offset_pair:
        ret->start = list->base + read_uleb(&list->in);
        ret->end = list->base + read_uleb(&list->in);
        return true;
    case DW_LLE_default_location: // Ignored, as it would cover the skipped entries too.
        *ret = (struct address_range){ 0 };
        return true;
    default:
        return false;
    }
}

bool address_list_next(struct address_list *list, struct list_entry *ret)
{
    bool is_old = list->unit->version < 5;
    read_views(&list->views, ret);
    if (!(is_old ? next_old_range(list, &ret->range) : next_range(list, ret)))
        return false;
    if (list->kind == LIST_OF_LOCATIONS)
        ret->expression =
            read_bytes(&list->in, is_old ? read_unsigned(&list->in, 2) : read_uleb(&list->in));
    return !list->in.failed;
}

static int compare_ranges(const void *a, const void *b)
{
    return COMPARE(((const struct address_range *)a)->start,
                   ((const struct address_range *)b)->start);
}

// Returns how many are left of the sorted ranges.
static size_t merge_overlaps(struct address_range *ranges, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept && ranges[i].start < ranges[kept - 1].end)
            ranges[kept - 1].end = MAX(ranges[kept - 1].end, ranges[i].end);
        else
            ranges[kept++] = ranges[i];
    }
    return kept;
}

static struct code_ranges listed_ranges(struct attribute attribute)
{
    struct reader *reader = attribute.unit->reader;
    struct address_list list = address_list_open(attribute, LIST_OF_RANGES);
    VECTOR(struct address_range) live = { 0 };
    for (struct list_entry entry; address_list_next(&list, &entry);)
        if (elf_file_is_code(reader->file, entry.range.start, entry.range.end))
            vector_push(&live, entry.range);
    struct code_ranges code = { .first_listed = live.count ? live.items->start : 0 };
    vector_sort(&live, compare_ranges);
    code.count = live.count = merge_overlaps(live.items, live.count);
    code.ranges = READER_KEEP(reader, &live);
    vector_free(&live);
    return code;
}

struct code_ranges die_code_ranges(const struct die *die)
{
    struct attribute list = die_attribute(die, DW_AT_ranges);
    if (attribute_is_list(list))
        return listed_ranges(list);
    struct attribute low = die_attribute(die, DW_AT_low_pc);
    if (low.kind != ATTRIBUTE_ADDRESS)
        return (struct code_ranges){ 0 };
    struct attribute high = die_attribute(die, DW_AT_high_pc);
    struct address_range range = { low.number, high.number };
    if (high.kind != ATTRIBUTE_ADDRESS)
        range.end += range.start;
    struct reader *reader = die->unit->reader;
    if (!elf_file_is_code(reader->file, range.start, range.end))
        return (struct code_ranges){ 0 };
    return (struct code_ranges){ arena_copy(&reader->arena, &range, sizeof(range)), 1,
                                 range.start };
}

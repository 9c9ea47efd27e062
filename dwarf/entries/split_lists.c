#include "dwarf/entries/split_lists.h"

#include "base/alloc.h"

enum { ADDRESS_SIZE = 8, LENGTH_SIZE = 4, EXPRESSION_LENGTH_SIZE = 2 };

// The entries of .debug_loc.dwo.
enum { OLD_END, OLD_BASE, OLD_START_END, OLD_START_LENGTH };

struct split_lists {
    uint64_t ranges, locations; // where the unit's own start in the joined sections
    struct bytes old_locations;
};

// Returns the offset of what it adds. The bytes that a section outgrows stay valid.
static uint64_t append(struct reader *reader, struct bytes *section, struct bytes more)
{
    size_t offset = section->size, size = offset + more.size;
    if (!more.size)
        return offset;
    uint8_t *end = map_get(&reader->list_capacities, (uintptr_t)section);
    if (!end || size > (size_t)(end - section->data)) {
        uint8_t *room = arena_alloc(&reader->arena, 2 * size);
        section->data = offset ? memcpy(room, section->data, offset) : room;
        map_put(&reader->list_capacities, (uintptr_t)section, room + 2 * size);
    }
    memcpy((uint8_t *)section->data + offset, more.data, more.size);
    section->size = size;
    return offset;
}

void split_lists_join(struct unit *unit, const struct split_sections *sections)
{
    struct reader *reader = unit->reader;
    struct split_lists *lists = ARENA_NEW(&reader->arena, struct split_lists);
    unit->split_lists = lists;
    if (unit->version < 5) {
        lists->ranges = unit->range_base;
        lists->locations = append(reader, &reader->locations, sections->old_locations);
        lists->old_locations = sections->old_locations;
        return;
    }
    uint64_t header_size = unit->offset_size == 4 ? 12 : 20;
    lists->locations = append(reader, &reader->location_lists, sections->locations);
    unit->location_base = lists->locations + header_size;
    if (sections->ranges.size) { // Before version 11, gcc left them in the program.
        lists->ranges = append(reader, &reader->range_lists, sections->ranges);
        unit->range_base = lists->ranges + header_size;
    }
}

static uint64_t read_indexed_address(const struct unit *unit, struct byte_reader *in)
{
    uint64_t offset = unit->address_base + read_uleb(in) * ADDRESS_SIZE;
    struct byte_reader address = bytes_from(unit->reader->addresses, offset);
    return read_unsigned(&address, ADDRESS_SIZE);
}

static uint64_t append_pair(struct reader *reader, uint64_t first, uint64_t second)
{
    const uint64_t pair[] = { first, second };
    return append(reader, &reader->locations, (struct bytes){ (const void *)pair, sizeof(pair) });
}

// Before DWARF 5, split location lists had a format of their own.
static uint64_t rewrite_old_list(const struct unit *unit, uint64_t offset)
{
    struct reader *reader = unit->reader;
    struct byte_reader in = bytes_from(unit->split_lists->old_locations, offset);
    uint64_t rewritten = append_pair(reader, UINT64_MAX, 0); // The addresses count from 0.
    for (unsigned code; (code = read_byte(&in)) == OLD_START_END || code == OLD_START_LENGTH;) {
        uint64_t start = read_indexed_address(unit, &in);
        uint64_t end = code == OLD_START_END ? read_indexed_address(unit, &in)
                                             : start + read_unsigned(&in, LENGTH_SIZE);
        struct byte_reader length = in;
        struct bytes expression = read_bytes(
            &in, EXPRESSION_LENGTH_SIZE + read_unsigned(&length, EXPRESSION_LENGTH_SIZE));
        if (in.failed)
            break;
        bool is_dead = !start || start == UINT64_MAX; // these would end the list or set its base
        append_pair(reader, is_dead ? 1 : start, is_dead ? 1 : end);
        append(reader, &reader->locations, expression);
    }
    append_pair(reader, 0, 0);
    return rewritten;
}

uint64_t split_list_offset(const struct unit *unit, unsigned attribute, uint64_t offset)
{
    if (attribute == DW_AT_ranges)
        return unit->split_lists->ranges + offset;
    if (unit->version < 5 && attribute != DW_AT_GNU_locviews)
        return rewrite_old_list(unit, offset);
    if (unit->version >= 5 && attribute == DW_AT_GNU_locviews) // gcc counts from behind the header
        return unit->location_base + offset;
    return unit->split_lists->locations + offset;
}

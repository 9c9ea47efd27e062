#include "dwarf/units/split_sections.h"

#include "base/alloc.h"
#include "dwarf/units/units.h"

enum { CELL_SIZE = 4, SLOT_SIZE = 12, MOST_COLUMNS = 16 };

// The columns of a package's index. Version 2 is GNU's, for DWARF 4.
enum {
    COLUMN_INFO = 1,
    COLUMN_OLD_TYPES = 2,
    COLUMN_ABBREVIATIONS = 3,
    COLUMN_LOCATIONS = 5,
    COLUMN_STRING_OFFSETS = 6,
    COLUMN_RANGES = 8,
};

static struct bytes *column_in(struct split_sections *sections, uint64_t column, bool is_old)
{
    switch (column) {
    case COLUMN_INFO:
    case COLUMN_OLD_TYPES:
        return &sections->dies.dies;
    case COLUMN_ABBREVIATIONS:
        return &sections->dies.abbreviations;
    case COLUMN_LOCATIONS:
        return is_old ? &sections->old_locations : &sections->locations;
    case COLUMN_STRING_OFFSETS:
        return &sections->dies.string_offsets;
    case COLUMN_RANGES:
        return is_old ? NULL : &sections->ranges;
    default:
        return NULL;
    }
}

static void add_indexed(struct bytes index, struct split_sections whole, struct bytes old_types,
                        split_list *list)
{
    struct byte_reader in = bytes_from(index, 0);
    bool is_old = read_unsigned(&in, CELL_SIZE) == 2;
    uint64_t columns = read_unsigned(&in, CELL_SIZE), rows = read_unsigned(&in, CELL_SIZE);
    read_bytes(&in, read_unsigned(&in, CELL_SIZE) * SLOT_SIZE);
    if (!columns || columns > MOST_COLUMNS)
        return;
    const struct byte_reader heading = read_slice(&in, columns * CELL_SIZE);
    struct byte_reader offsets = read_slice(&in, rows * columns * CELL_SIZE);
    for (; rows && !in.failed; rows--) {
        struct split_sections row = { .dies.lines = whole.dies.lines };
        for (struct byte_reader names = heading; names.left;) {
            uint64_t column = read_unsigned(&names, CELL_SIZE);
            uint64_t offset = read_unsigned(&offsets, CELL_SIZE);
            uint64_t size = read_unsigned(&in, CELL_SIZE);
            const struct bytes *section =
                column == COLUMN_OLD_TYPES ? &old_types : column_in(&whole, column, is_old);
            if (!section || !size)
                continue;
            struct byte_reader part = bytes_from(*section, offset);
            *column_in(&row, column, is_old) = read_bytes(&part, size);
            row.dies.holds_old_type_units |= column == COLUMN_OLD_TYPES;
        }
        vector_push(list, row);
    }
}

// gcc gives each type unit a section of its own.
static struct error *add_all_named(struct elf_file *file, const char *name,
                                   struct split_sections sections, split_list *list)
{
    for (struct elf_section section = { .name = name };;) {
        struct error *error = elf_file_next_section(file, &section);
        if (error || !section.index)
            return error;
        sections.dies.dies = section.bytes;
        vector_push(list, sections);
    }
}

struct error *split_sections_list(struct elf_file *file, split_list *list)
{
    struct split_sections whole = { 0 };
    struct bytes unit_index, type_index, old_types;
    const struct wanted_section wanted[] = {
        { ".debug_info.dwo", &whole.dies.dies },
        { ".debug_abbrev.dwo", &whole.dies.abbreviations },
        { ".debug_str_offsets.dwo", &whole.dies.string_offsets },
        { ".debug_str.dwo", &whole.dies.lines.strings },
        { ".debug_rnglists.dwo", &whole.ranges },
        { ".debug_loclists.dwo", &whole.locations },
        { ".debug_loc.dwo", &whole.old_locations },
        { ".debug_types.dwo", &old_types },
        { ".debug_cu_index", &unit_index },
        { ".debug_tu_index", &type_index },
    };
    struct error *error = sections_load(file, wanted, COUNT_OF(wanted));
    if (error)
        return error;
    if (unit_index.size) {
        add_indexed(unit_index, whole, old_types, list);
        add_indexed(type_index, whole, old_types, list);
        return NULL;
    }
    error = add_all_named(file, ".debug_info.dwo", whole, list);
    whole.dies.holds_old_type_units = true;
    return error ? error : add_all_named(file, ".debug_types.dwo", whole, list);
}

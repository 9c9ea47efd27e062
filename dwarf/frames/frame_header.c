#include "dwarf/frames/frame_header.h"

#include "dwarf/elf/elf_private.h"

#include <dwarf.h>

// As every linker writes it. Addresses count from the header.
struct eh_frame_header {
    uint8_t version, pointer_encoding, count_encoding, table_encoding;
    int32_t frames;
    uint32_t count;
};

struct search_table_entry {
    int32_t start, fde;
};

static struct search_table_entry entry_at(const uint8_t *table, size_t index)
{
    struct search_table_entry entry;
    memcpy(&entry, table + index * sizeof(entry), sizeof(entry));
    return entry;
}

static uint64_t search(const struct elf_file *file, uint64_t address)
{
    struct eh_frame_header header;
    const uint8_t *bytes = elf_file_bytes(file, file->frame_header, sizeof(header));
    if (!file->frame_header || !bytes)
        return 0;
    memcpy(&header, bytes, sizeof(header));
    const uint8_t *table = elf_file_bytes(file, file->frame_header + sizeof(header),
                                          header.count * sizeof(struct search_table_entry));
    if (!table || !header.count || header.count_encoding != DW_EH_PE_udata4 ||
        header.table_encoding != (DW_EH_PE_datarel | DW_EH_PE_sdata4))
        return 0;
    int64_t wanted = (int64_t)(address - file->frame_header);
    size_t found = 0;
    for (size_t left = header.count; left > 1; left -= left / 2)
        found += entry_at(table, found + left / 2).start <= wanted ? left / 2 : 0;
    return file->frame_header + (uint64_t)entry_at(table, found).fde;
}

// The file may have no section headers, so the FDE's whole segment stands for .eh_frame.
uint64_t frame_header_find(const struct elf_file *file, uint64_t address, struct frame_record *ret)
{
    uint64_t fde = search(file, address);
    vector_each(segment, &file->segments) {
        if (!fde || fde - segment->address >= segment->file_size)
            continue;
        struct frame_section section = {
            { elf_file_bytes(file, segment->address, segment->file_size), segment->file_size },
            segment->address,
            true,
        };
        if (frame_record_read(&section, fde - segment->address, ret) && address >= ret->start &&
            address < ret->end)
            return fde;
    }
    return 0;
}

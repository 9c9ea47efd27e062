#include "dwarf/elf/elf_segments.h"

#include "dwarf/elf/elf_private.h"

const struct elf_segment *elf_file_segments(const struct elf_file *file, size_t *count)
{
    *count = file->segments.count;
    return file->segments.items;
}

const uint8_t *elf_file_bytes(const struct elf_file *file, uint64_t address, uint64_t size)
{
    for (size_t i = 0; i < file->segments.count; i++) {
        const struct elf_segment *segment = &file->segments.items[i];
        if (address < segment->address)
            continue;
        struct byte_reader image = bytes_from(file->image, segment->offset);
        struct byte_reader contents = read_slice(&image, segment->file_size);
        read_bytes(&contents, address - segment->address);
        const uint8_t *bytes = read_bytes(&contents, size).data;
        if (bytes)
            return bytes;
    }
    return NULL;
}

bool elf_file_is_code(const struct elf_file *file, uint64_t start, uint64_t end)
{
    for (size_t i = 0; i < file->code.count; i++) {
        const struct code_section *code = &file->code.items[i];
        if (start && start >= code->address && start < end && end - code->address <= code->size)
            return true;
    }
    return false;
}
